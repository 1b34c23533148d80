import { bankOf } from '../../src/analysis/banks.js';
import type { ParseCache } from '../../src/firmware/asm/sources.js';
import type { SourceLine } from '../../src/firmware/firmware.js';
import type { ProjectSettings } from '../../src/firmware/project-file.js';
import type { Hover } from '../../src/language/chip-help.js';
import { completionsAt, type Signatures, signaturesAt } from '../../src/language/completion.js';
import { definitionsAt } from '../../src/language/definition.js';
import { hoverAt } from '../../src/language/hover.js';
import { buildUnit, type Cursor, type Unit } from '../../src/language/unit.js';
import { type Project, tolerate } from '../../src/tools/workbench/project.js';
import { boardSettingsOf, buildProject } from '../project/reading.js';

/** What the editor asks about the text under its cursor. */
export class LanguageService {
  private readonly cache: ParseCache = new Map();
  /** The units of the main board and of its peers, each built when it is first needed. */
  private last?: { key: string; units: Map<string, Unit | undefined> };

  hover(project: Project, cursor: Cursor): Hover | undefined {
    const unit = this.unitOf(project, cursor);
    return unit && hoverAt(unit, cursor, (symbol) => bankOf(unit.build, symbol));
  }

  completions(project: Project, cursor: Cursor): ReturnType<typeof completionsAt> {
    const unit = this.unitOf(project, cursor);
    return unit && completionsAt(unit, cursor);
  }

  signatures(project: Project, cursor: Cursor): Signatures | undefined {
    const unit = this.unitOf(project, cursor);
    return unit && signaturesAt(unit, cursor);
  }

  definitions(project: Project, cursor: Cursor): SourceLine[] {
    const unit = this.unitOf(project, cursor);
    return unit ? definitionsAt(unit, cursor) : [];
  }

  /** A file that no board's firmware includes is built by itself. */
  private unitOf(project: Project, { file }: Cursor): Unit | undefined {
    const build = (settings: ProjectSettings & { isSource?: boolean }): Unit | undefined =>
      buildUnit((inspect) => {
        const inspected = { ...settings, inspect, cache: this.cache };
        return buildProject(project, inspected);
      }).unit;
    const key = JSON.stringify(project);
    if (this.last?.key !== key) this.last = { key, units: new Map() };
    const { units } = this.last;
    const boards = tolerate(() => boardSettingsOf(project)) ?? [];
    for (const { name, settings } of boards) {
      if (!units.has(name)) units.set(name, build(settings));
      if (units.get(name)?.files.has(file)) return units.get(name);
    }
    return boards[0] && build({ ...boards[0].settings, firmware: file, isSource: true });
  }
}
