import type { JSX } from 'preact';
import { view } from '../../state/machine.js';
import type { TreeNode } from '../../worker/descriptor-tree.js';
import { classes, hexByte } from '../format.js';

export function UsbTab(): JSX.Element {
  const nodes = view.descriptors.value;
  return (
    <>
      {view.cpu.value.fifos.length > 0 && <Fifos />}
      <h3>Descriptors, as the host read them</h3>
      <div class="tree">
        {nodes.map((node) => (
          <Node node={node} />
        ))}
      </div>
      {nodes.length === 0 && (
        <p class="empty">
          {view.host.value?.bus === 'USB' ? 'None so far.' : 'The cable is not in a USB host.'}
        </p>
      )}
    </>
  );
}

function Fifos(): JSX.Element {
  return (
    <>
      <h3>FIFOs</h3>
      {view.cpu.value.fifos.map(({ bytes, count, pointer }, index) => (
        <div class="fifo" title={`FIFO ${index}: count ${count}, pointer ${pointer}`}>
          <small>{index}</small>
          {bytes.map((value, at) => (
            <code
              class={classes(
                at >= count && 'muted',
                at === pointer && 'pointed',
                value !== view.cpuBefore.value.fifos[index].bytes[at] && 'changed',
              )}
            >
              {hexByte(value)}
            </code>
          ))}
          <small>{`${count} of 8`}</small>
        </div>
      ))}
    </>
  );
}

function Node({ node: { label, value, children, isProblem } }: { node: TreeNode }): JSX.Element {
  const content = (
    <>
      {label && <span class="muted">{label} </span>}
      <bdi class={classes(isProblem && 'error', !label && 'mono')}>{value}</bdi>
    </>
  );
  if (!children) return <div>{content}</div>;
  return (
    <details open={label !== 'Bytes' || undefined}>
      <summary>{content}</summary>
      {children.map((child) => (
        <Node node={child} />
      ))}
    </details>
  );
}
