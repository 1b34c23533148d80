import { inputError } from '../base/diagnostic.js';
import { didYouMean } from '../base/suggest.js';
import type { Scenario } from '../tools/scenario/scenario-file.js';
import type { Suite } from './load-scenarios.js';

const LISTED = 5;

/** Those whose name contains the text, in any case. Finding none is an error, since nothing would then fail. */
export function selectScenarios(suites: Suite[], text = ''): Suite[] {
  const found = keep(suites, ({ name }) => name.toLowerCase().includes(text.toLowerCase()));
  if (found.length > 0) return found;
  const hint = didYouMean(text, namesOf(suites)) ?? `there is ${list(suites)}`;
  throw inputError('no-scenarios', `no scenario has '${text}' in its name`, undefined, hint);
}

/** A suite of one scenario, for a `user` that takes no more. A whole name wins over the names that contain it. */
export function selectOneScenario(suites: Suite[], text: string | undefined, user: string): Suite {
  const exact = keep(suites, ({ name }) => name.toLowerCase() === text?.toLowerCase());
  const found = exact.length > 0 ? exact : selectScenarios(suites, text);
  const { length } = namesOf(found);
  if (length === 1) return found[0];
  const message = `${user} takes one scenario, but there are ${length}`;
  throw inputError('several-scenarios', message, undefined, `choose with --name from ${list(found)}`);
}

function keep(suites: Suite[], test: (scenario: Scenario) => boolean): Suite[] {
  return suites
    .map((suite) => ({ ...suite, scenarios: suite.scenarios.filter(test) }))
    .filter(({ scenarios }) => scenarios.length > 0);
}

function namesOf(suites: Suite[]): string[] {
  return suites.flatMap(({ scenarios }) => scenarios.map(({ name }) => name));
}

function list(suites: Suite[]): string {
  const names = namesOf(suites);
  const shown = names.slice(0, LISTED).map((name) => `'${name}'`);
  return `${shown.join(', ')}${names.length > LISTED ? ` and ${names.length - LISTED} more` : ''}`;
}
