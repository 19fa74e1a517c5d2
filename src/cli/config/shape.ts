/** The part of a JSON Schema that says which keys and types the configuration has. */
export interface Shape {
  type?: string | string[];
  enum?: unknown[];
  const?: unknown;
  properties?: Record<string, Shape>;
  additionalProperties?: Shape | boolean;
  items?: Shape;
  anyOf?: Shape[];
  oneOf?: Shape[];
}

export function branchesOf(shape: Shape): Shape[] {
  return (shape.anyOf ?? shape.oneOf)?.flatMap(branchesOf) ?? [shape];
}

export function branchOfType(shape: Shape, ...types: string[]): Shape | undefined {
  return branchesOf(shape).find(({ type }) => [type].flat().some((name) => types.includes(name ?? '')));
}

/** The shape of each key of a section. Empty for anything else. */
export function keysOf(shape: Shape): Map<string, Shape> {
  return new Map(branchesOf(shape).flatMap((branch) => Object.entries(branch.properties ?? {})));
}

/** The shape of the values of a section whose keys are the user's own. */
export function freeValueOf(shape: Shape): Shape | undefined {
  const { additionalProperties } = branchOfType(shape, 'object') ?? { additionalProperties: true };
  return additionalProperties === true ? {} : additionalProperties || undefined;
}

/** Every key below `shape`, sections included, each with its path. */
export function allKeys(shape: Shape, parent: string[] = []): { path: string[]; shape: Shape }[] {
  return [...keysOf(shape)].flatMap(([key, child]) => {
    const path = [...parent, key];
    return [{ path, shape: child }, ...allKeys(child, path)];
  });
}
