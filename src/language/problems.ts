import type { Diagnostic, Place } from '../base/diagnostic.js';
import { nameOf } from '../base/file-system.js';
import { brief, notChecked } from './findings.js';
import type { RootBuild } from './root-build.js';
import { isPath } from './roots.js';

export interface Problem extends Diagnostic {
  place: Place;
  /** As the assembler or the checker gave it. */
  original: Diagnostic;
}

export function isInFile(place: Place | undefined): place is Place {
  return place !== undefined && isPath(place.file);
}

/** Whether it has code that the checker can follow. */
export function canBeChecked({ unit }: RootBuild): boolean {
  return unit !== undefined && unit.build.ok && unit.build.image.placed.includes(1);
}

/** The assembler's diagnostics and these findings, each at a place in a file that a user can open. */
export function problemsOf(build: RootBuild, findings: Diagnostic[]): Problem[] {
  const { root, unit, diagnostics } = build;
  // A header that is opened alone is not meant to have any.
  const isMeant = ({ code }: Diagnostic): boolean =>
    code !== 'no-code' || /\.(asm|dt)$/i.test(unit?.main ?? '');
  return [...diagnostics.filter(isMeant), ...findings].flatMap((original): Problem[] => {
    const { place, notes = [] } = original;
    const call = notes.findLast((note) => note.message.startsWith('in macro') && isInFile(note.place))?.place;
    const problem = { ...original, original };
    // A fault in a macro's body is most often that of the call, which may be all that the user sees.
    const isElsewhere = call && (call.file !== place?.file || call.line !== place.line);
    const inMacro = [{ message: 'the fault is here', place }, ...notes.filter((note) => note.place !== call)];
    const atCall = isElsewhere ? [{ ...problem, place: call, notes: inMacro }] : [];
    if (isInFile(place)) return [{ ...problem, place }, ...atCall];
    if (atCall.length > 0) return atCall;
    return [
      {
        ...problem,
        place: notes.map((note) => note.place).findLast(isInFile) ?? { file: unit?.main ?? root },
      },
    ];
  });
}

/** Why an open file that shows no problem may have some all the same. */
export function caveatsFor(
  file: string,
  build: RootBuild,
  broken: RootBuild[],
  problems: Problem[],
): Problem[] {
  const caveats = broken.map(({ root, diagnostics }): Diagnostic => {
    const message = `${nameOf(root)} is not used: ${brief(diagnostics[0])}`;
    return { severity: 'warning', code: 'unused-project', message, notes: diagnostics };
  });
  const errors = build.unit?.build.ok ? [] : problems.filter(({ severity }) => severity === 'error');
  if (errors.length > 0) {
    if (!errors.some(({ place }) => place.file === file))
      caveats.push({ ...notChecked(`not checked, because of ${brief(errors[0])}`), notes: [errors[0]] });
  } else if (build.unit && !build.unit.build.sourceMap?.files.has(file)) {
    caveats.push(
      notChecked(`not checked, since only an inactive branch of ${nameOf(build.root)} includes it`),
    );
  } else {
    const gaps = problems.filter(
      ({ code, place }) => ['not-checked', 'too-complex'].includes(code) && place.file !== file,
    );
    caveats.push(...gaps);
  }
  return caveats.map((original) => ({ ...original, place: { file }, original }));
}
