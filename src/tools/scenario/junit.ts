import type { Diagnostic } from '../../base/diagnostic.js';
import { formatDiagnostic } from '../../base/format.js';

export interface TestCase {
  name: string;
  /** Of the wall clock. */
  seconds: number;
  failures: Diagnostic[];
}

export interface TestSuite {
  file: string;
  cases: TestCase[];
}

/** XML 1.0 has no way to write most control characters, or half of a surrogate pair. */
function escape(text: string): string {
  return text
    .replace(/[^\P{Cc}\t\n]|[\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function tally(cases: TestCase[]): string {
  const seconds = cases.reduce((sum, each) => sum + each.seconds, 0);
  return `tests="${cases.length}" failures="${cases.filter(({ failures }) => failures.length > 0).length}" errors="0" time="${seconds.toFixed(3)}"`;
}

function formatCase(file: string, { name, seconds, failures }: TestCase): string {
  const tag = `    <testcase classname="${escape(file)}" name="${escape(name)}" time="${seconds.toFixed(3)}"`;
  if (failures.length === 0) return `${tag}/>`;
  const [{ code, message }] = failures;
  const details = escape(failures.map(formatDiagnostic).join('\n'));
  return `${tag}>\n      <failure type="${code}" message="${escape(message)}">${details}</failure>\n    </testcase>`;
}

export function formatJunit(suites: readonly TestSuite[]): string {
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="em78" ${tally(suites.flatMap(({ cases }) => cases))}>`,
    ...suites.flatMap(({ file, cases }) => [
      `  <testsuite name="${escape(file)}" ${tally(cases)}>`,
      ...cases.map((each) => formatCase(file, each)),
      '  </testsuite>',
    ]),
    '</testsuites>\n',
  ].join('\n');
}
