import { didYouMean } from '../diagnostics/suggest.js';
import { headerDefines } from '../isa/header.js';
import { CONDITIONALS } from './conditions.js';
import { DIRECTIVES } from './directives.js';
import { Fault, quote } from './fault.js';
import { formsOf, MNEMONICS } from './forms.js';
import { type Span, spanOf, textOf } from './lexer.js';
import { type MacroTable, signatureOf } from './macros.js';
import type { Statement } from './statement.js';
import { HEADER_HINT } from './symbols.js';

const KEYWORDS = [...MNEMONICS, ...CONDITIONALS, ...DIRECTIVES.keys(), 'INCLUDE', 'MACRO', 'END'];

/** Words from other EM78 chips and from ELAN's other tools. */
const FOREIGN: [words: string[], hint: string][] = [
  [['LJMP', 'LCALL'], 'the EM78M611E has no long jump or call; the built-in header has FJMP and FCALL'],
  [['DB', 'DS'], 'a table is a row of RETL; DW places a raw word'],
  [['EXTERN', 'PUBLIC', 'PROC', 'ENDP'], 'there is no linker: INCLUDE the other source'],
  [['EOP'], 'to go on in the next page, write ORG ($ + 0x3FF) & ~0x3FF'],
];

/** Explains a statement that is no instruction and fits no macro. */
export function unknownStatement(statement: Statement, name: Span, macros: MacroTable): Fault {
  const { rest } = statement;
  const text = textOf(name);
  const key = text.toUpperCase();
  const forms = [...formsOf(key), ...macros.named(key).slice(0, 16).map(signatureOf)];
  if (forms.length > 0) {
    const span = rest.length > 0 ? spanOf(rest[0], rest[rest.length - 1]) : name;
    const message = rest.length > 0 ? `${text} does not take these operands` : `${text} needs an operand`;
    return new Fault('bad-operands', message, span, { hint: `write ${forms.join(' or ')}` });
  }
  const hint = (): string | undefined => {
    const foreign = FOREIGN.find(([words]) => words.includes(key));
    if (foreign) return foreign[1];
    if (headerDefines(key, 'MACRO')) return HEADER_HINT;
    if (['SET', 'VAR'].includes(rest[0]?.key))
      return `${rest[0].key} is not supported: use EQU, once for each name`;
    const asLabel = `a label ends in a colon: '${text}:'`;
    if (MNEMONICS.includes(rest[0]?.key)) return asLabel;
    return didYouMean(text, [...macros.names(), ...KEYWORDS]) ?? (rest.length === 0 ? asLabel : undefined);
  };
  return new Fault('unknown-instruction', `${quote(text)} is not an instruction or a macro`, name, { hint });
}
