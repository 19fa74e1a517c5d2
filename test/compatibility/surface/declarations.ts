// What the library's type declarations offer.
import { join } from 'node:path';
import ts from 'typescript';

/** Types whose values users write, so that a new member that is not optional would break their programs. */
const WRITTEN_BY_USERS =
  /^(\w+Options|Element|ElementRecord|Objective|ObjectiveDescription|Selection|SetFamily|IncrementalSet)$/;
const HIDDEN = ts.ModifierFlags.Private | ts.ModifierFlags.Protected;

export function describeDeclarations(root: string): string[] {
  const entry = join(root, 'dist/index.d.ts');
  // The smallest standard library that resolves these types, since loading it takes most of the time.
  const program = ts.createProgram([entry], { module: ts.ModuleKind.NodeNext, lib: ['lib.es5.d.ts'], types: [] });
  const checker = program.getTypeChecker();
  const isOffered = (at: ts.Declaration) =>
    !program.isSourceFileDefaultLibrary(at.getSourceFile()) && !(ts.getCombinedModifierFlags(at) & HIDDEN);
  const membersOf = (type: ts.Type) => type.getProperties().filter(({ declarations }) => declarations?.some(isOffered));

  function* describe(exported: ts.Symbol) {
    const { name } = exported;
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    if (symbol.flags & ts.SymbolFlags.Value) yield `value ${name}`;
    if (symbol.flags & ts.SymbolFlags.Class) {
      for (const member of membersOf(checker.getTypeOfSymbol(symbol))) yield `static ${name}.${member.name}`;
    }
    if (!(symbol.flags & ts.SymbolFlags.Type)) return;
    yield `type ${name}`;
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    if (type.isUnion()) for (const part of type.types) if (part.isStringLiteral()) yield `${name} '${part.value}'`;
    const members = membersOf(type);
    for (const member of members) yield `${name}.${member.name}`;
    if (WRITTEN_BY_USERS.test(name)) {
      const required = members.filter(({ flags }) => !(flags & ts.SymbolFlags.Optional)).map((member) => member.name);
      yield `${name} requires only {${required.sort().join(', ')}}`;
    }
  }

  const exports = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)!)!);
  return exports.flatMap((exported) => [...describe(exported)]);
}
