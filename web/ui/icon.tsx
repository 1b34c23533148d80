import type { JSX } from 'preact';

/** On a grid of 16. */
const STROKES = {
  restart: 'M3 8a5 5 0 1 0 1.6-3.7M3 2.2v2.6h2.6',
  over: 'M2.5 9.5a5.5 5.5 0 0 1 10.6-2M13.5 3.8v3.9H9.6M8 11.5v.1',
  into: 'M8 2v7.5M5 6.8l3 3 3-3M8 13.4v.1',
  out: 'M8 10V2.5M5 5.2l3-3 3 3M8 13.4v.1',
  back: 'M13.5 9.5a5.5 5.5 0 0 0-10.6-2M2.5 3.8v3.9h3.9M8 11.5v.1',
  down: 'M4.5 6.5 8 10l3.5-3.5',
  close: 'M4.5 4.5l7 7M11.5 4.5l-7 7',
  download: 'M8 2.5v8M4.8 7.5 8 10.7l3.2-3.2M3 13.5h10',
  files: 'M2 4.5v8h12v-7H8L6.5 3.5H2z',
  light:
    'M8 5.2a2.8 2.8 0 1 0 0 5.6 2.8 2.8 0 0 0 0-5.6M8 1.5v1.2M8 13.3v1.2M1.5 8h1.2M13.3 8h1.2M3.4 3.4l.9.9M11.7 11.7l.9.9M3.4 12.6l.9-.9M11.7 4.3l.9-.9',
  dark: 'M13.5 9.5A5.7 5.7 0 0 1 6.5 2.5a5.7 5.7 0 1 0 7 7z',
  help: 'M5.8 5.8a2.25 2.25 0 1 1 3.3 2c-.7.4-1.1.9-1.1 1.7M8 12.4v.1',
  plus: 'M8 3.5v9M3.5 8h9',
  minus: 'M3.5 8h9',
  check: 'M3.5 8.5l3 3 6-7',
  error: 'M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2M6 6l4 4M10 6l-4 4',
  warning: 'M8 2.5l6 10.5H2zM8 6.8v2.4M8 11.1v.1',
  note: 'M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2M8 7.5V11M8 5.2v.1',
  edit: 'M3 13l.7-3L11 2.7 13.3 5 6 12.3z',
};
const FILLS = {
  run: 'M4.5 2.5v11l9-5.5z',
  pause: 'M4 3h2.8v10H4zM9.2 3H12v10H9.2z',
  rewind: 'M13 3v10L5.5 8zM3 3h1.8v10H3z',
};

export type IconName = keyof typeof STROKES | keyof typeof FILLS;

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class={name in FILLS ? 'icon filled' : 'icon'} viewBox="0 0 16 16" aria-hidden="true">
      <path d={{ ...STROKES, ...FILLS }[name]} />
    </svg>
  );
}

interface IconButtonProps {
  icon: IconName;
  label: string;
  keys?: string;
  disabled?: boolean;
  onClick(): void;
}

export function IconButton({ icon, label, keys, ...rest }: IconButtonProps): JSX.Element {
  return (
    <button
      class="icon-button"
      aria-label={label}
      aria-keyshortcuts={keys}
      title={keys ? `${label} (${keys})` : label}
      {...rest}
    >
      <Icon name={icon} />
    </button>
  );
}
