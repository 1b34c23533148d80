import {
  Feature,
  isStandard,
  Recipient,
  RECIPIENT_BITS,
  type Request,
  Standard,
  TO_HOST,
} from '../../../protocols/usb/request.js';

/** What chapter 9 of the USB specification has a device remember. The arrays go by endpoint number. */
export interface DeviceState {
  address: number;
  /** The address that takes effect when the status stage is over. */
  nextAddress: number;
  configuration: number;
  remoteWakeup: boolean;
  halted: boolean[];
  toggles: number[];
}

export function defaultDeviceState(): DeviceState {
  return {
    address: 0,
    nextAddress: 0,
    configuration: 0,
    remoteWakeup: false,
    halted: [false, false, false],
    toggles: [0, 0, 0],
  };
}

const READS: number[] = [Standard.GET_STATUS, Standard.GET_CONFIGURATION, Standard.GET_INTERFACE];
const WRITES: number[] = [
  Standard.CLEAR_FEATURE,
  Standard.SET_FEATURE,
  Standard.SET_ADDRESS,
  Standard.SET_CONFIGURATION,
  Standard.SET_INTERFACE,
];

export function isForHardware(request: Request): boolean {
  return isStandard(request) && [...READS, ...WRITES].includes(request.request);
}

/**
 * Carries out a request that hardware answers. Gives the data to return, or null for a stall.
 * `endpoints` holds the addresses of those that exist beside endpoint 0.
 */
export function answer(request: Request, device: DeviceState, endpoints: readonly number[]): number[] | null {
  const reads = READS.includes(request.request);
  if (reads !== ((request.requestType & TO_HOST) !== 0) || (!reads && request.length !== 0)) return null;
  switch (request.requestType & RECIPIENT_BITS) {
    case Recipient.device:
      return askDevice(request, device);
    case Recipient.interface:
      return device.configuration === 0 ? null : askInterface(request, device);
    case Recipient.endpoint: {
      const exists =
        (request.index & ~TO_HOST) === 0 || (device.configuration !== 0 && endpoints.includes(request.index));
      return exists ? askEndpoint(request, device) : null;
    }
    default:
      return null;
  }
}

function askDevice({ request, value }: Request, device: DeviceState): number[] | null {
  switch (request) {
    case Standard.GET_STATUS:
      return [device.remoteWakeup ? 2 : 0, 0];
    case Standard.CLEAR_FEATURE:
    case Standard.SET_FEATURE:
      if (value !== Feature.remoteWakeup) return null;
      device.remoteWakeup = request === Standard.SET_FEATURE;
      return [];
    case Standard.SET_ADDRESS:
      if (value > 127) return null;
      device.nextAddress = value;
      return [];
    case Standard.GET_CONFIGURATION:
      return [device.configuration];
    case Standard.SET_CONFIGURATION:
      if (value > 1) return null;
      device.configuration = value;
      resetEndpoints(device);
      return [];
    default:
      return null;
  }
}

function askInterface({ request, value }: Request, device: DeviceState): number[] | null {
  if (request === Standard.GET_STATUS) return [0, 0];
  if (request === Standard.GET_INTERFACE) return [0];
  if (request !== Standard.SET_INTERFACE || value !== 0) return null;
  // The controller cannot know which endpoints the interface has.
  resetEndpoints(device);
  return [];
}

function askEndpoint({ request, value, index }: Request, device: DeviceState): number[] | null {
  const endpoint = index & ~TO_HOST;
  if (request === Standard.GET_STATUS) return [Number(device.halted[endpoint]), 0];
  const isFeature = request === Standard.SET_FEATURE || request === Standard.CLEAR_FEATURE;
  if (!isFeature || value !== Feature.endpointHalt) return null;
  // Endpoint 0 has no halt to set: the next SETUP would end it.
  if (endpoint === 0) return [];
  device.halted[endpoint] = request === Standard.SET_FEATURE;
  if (request === Standard.CLEAR_FEATURE) device.toggles[endpoint] = 0;
  return [];
}

function resetEndpoints(device: DeviceState): void {
  device.halted.fill(false);
  device.toggles.fill(0, 1);
}
