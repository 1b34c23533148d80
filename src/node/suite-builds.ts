import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Board } from '../board/board.js';
import type { Firmware } from '../firmware/firmware.js';
import { Coverage, type CoveredFile, coveredFiles } from '../tools/scenario/coverage.js';
import { loadFirmware } from './load-firmware.js';
import type { Suite } from './load-scenarios.js';

export interface SuiteBuild {
  path: string;
  firmware: Firmware;
  coverage: Coverage;
}

/** By firmware and flags, so that each is built once and its coverage adds up across scenario files. */
export class SuiteBuilds {
  private readonly byKey = new Map<string, SuiteBuild>();
  /** One for each coverage. A peer shares that of any build of its file that has the same words. */
  readonly all: SuiteBuild[] = [];

  /** Throws if the firmware does not assemble. */
  of({ firmware, flags }: Suite): SuiteBuild {
    const key = JSON.stringify([firmware, flags], (name, value: unknown) =>
      name === 'optionPlaces' ? undefined : value,
    );
    const known = this.byKey.get(key);
    if (known) return known;
    const taken = [...this.byKey.values()].map(({ coverage }) => coverage);
    const ofPeers = this.all.filter(({ coverage }) => !taken.includes(coverage));
    const build = this.share(firmware, loadFirmware(firmware, flags), ofPeers);
    this.byKey.set(key, build);
    return build;
  }

  /** Adds what each board of a scenario has executed. Boards with one firmware count as one run. */
  addRun(main: SuiteBuild, { boards, config }: Board): void {
    const peers = config.peers.map(({ name, path = name, firmware }) => this.share(path, firmware, this.all));
    const coverages = [main, ...peers].map(({ coverage }) => coverage);
    for (const coverage of new Set(coverages)) {
      const runs = boards
        .filter((_, index) => coverages[index] === coverage)
        .map(({ chip }) => chip.cpu.coverage);
      coverage.add(runs.reduce((sum, run) => sum.map((bits, address) => bits | run[address])));
    }
  }

  coveredFiles(): CoveredFile[] {
    return coveredFiles(
      this.all.map(({ coverage }) => coverage),
      (file) => (existsSync(file) ? file : undefined),
    );
  }

  private share(path: string, firmware: Firmware, among: SuiteBuild[]): SuiteBuild {
    const { device, words } = firmware.image;
    const twin = among.find(
      ({ path: other, firmware: { image } }) =>
        resolve(other) === resolve(path) &&
        image.device === device &&
        image.words.every((word, address) => word === words[address]),
    );
    const build = { path, firmware, coverage: twin?.coverage ?? new Coverage(firmware) };
    if (!twin) this.all.push(build);
    return build;
  }
}
