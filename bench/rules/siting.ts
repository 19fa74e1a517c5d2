// Seeded siting problems on a square of side 1, in three shapes, each under every rule.
import { createRandom, randomBelow, type Random } from '../../src/core/search/random.js';

type Point = readonly [x: number, y: number];

export interface Site {
  readonly id: string;
  readonly weight: number;
  readonly items: readonly string[];
  readonly region: string;
  readonly landlord: string;
  readonly score: number;
}

export interface Customer {
  readonly id: string;
  readonly value: number;
  readonly region: string;
}

export interface Siting {
  readonly name: string;
  readonly sites: readonly Site[];
  /** Only those that some site reaches. */
  readonly customers: readonly Customer[];
  /** In per cent. */
  readonly share?: number;
  readonly budget?: number;
  readonly targetPer?: 'region';
  readonly atLeast?: { readonly region: number };
  readonly atMost?: { readonly landlord: number };
  readonly bonus?: { readonly score: number };
  readonly given?: readonly Site[];
}

const COUNTS = { sites: 1000, given: 12, customers: 1500, regions: 20, landlords: 25 };

interface Shape {
  readonly reach: number;
  readonly share: number;
  readonly budget: number;
  /** Times a score from 0 to 9, which comes to about a third of what a site covers. */
  readonly bonus: number;
  placer(random: Random): () => Point;
  /** `served` is how many customers the site reaches. */
  rent(random: Random, served: number): number;
  value(random: Random): number;
}

const normal = (random: Random): number => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
const anywhere = (random: Random): Point => [random(), random()];

const SHAPES: Record<string, Shape> = {
  towns: {
    ...{ reach: 0.06, share: 90, budget: 5500, bonus: 20 },
    placer(random) {
      const towns = Array.from({ length: 15 }, () => anywhere(random));
      return () => {
        const [x, y] = towns[Math.floor(towns.length * random() ** 2)]!;
        return random() < 0.3 ? anywhere(random) : [x + 0.06 * normal(random), y + 0.06 * normal(random)];
      };
    },
    rent: (random, served) => (100 + 2 * served) * Math.exp(0.3 * normal(random)),
    value: (random) => Math.ceil(10 * Math.exp(normal(random))),
  },
  plain: {
    ...{ reach: 0.08, share: 95, budget: 5500, bonus: 1 },
    placer: (random) => () => anywhere(random),
    rent: (random) => 90 + 20 * random(),
    value: () => 1,
  },
  coast: {
    ...{ reach: 0.075, share: 100, budget: 4000, bonus: 4 },
    placer: (random) => () => [random() ** 2, random()],
    rent: (random) => 20 + 280 * random(),
    value: (random) => 1 + randomBelow(random, 9),
  },
};

function generate({ reach, placer, rent, value }: Shape, random: Random) {
  const place = placer(random);
  const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
  const capitals = Array.from({ length: COUNTS.regions }, (_, cell): Point => [
    ((cell % 5) + random()) / 5,
    (Math.floor(cell / 5) + random()) / 4,
  ]);
  const regionOf = (point: Point): string => {
    const distances = capitals.map((capital) => distance(capital, point));
    return `r${distances.indexOf(Math.min(...distances))}`;
  };
  const people = Array.from({ length: COUNTS.customers }, (_, index) => ({ id: `c${index}`, point: place() }));
  const all = Array.from({ length: COUNTS.sites + COUNTS.given }, (_, index): Site => {
    const point = random() < 0.3 ? anywhere(random) : place();
    const items = people.filter((person) => distance(person.point, point) <= reach).map(({ id }) => id);
    // The larger a landlord, the cheaper, so that a limit on each binds.
    const rank = random() ** 1.5;
    const weight = Math.round(rent(random, items.length) * (0.7 + 0.6 * rank));
    const landlord = `l${Math.floor(COUNTS.landlords * rank)}`;
    return { id: `s${index}`, weight, items, region: regionOf(point), landlord, score: randomBelow(random, 10) };
  });
  const sites = all.slice(0, COUNTS.sites);
  const reached = new Set(sites.flatMap(({ items }) => items));
  const customers = people
    .filter(({ id }) => reached.has(id))
    .map(({ id, point }) => ({ id, value: value(random), region: regionOf(point) }));
  const given = all.slice(COUNTS.sites).map((site) => ({ ...site, items: site.items.filter((id) => reached.has(id)) }));
  return { sites, customers, given };
}

export function sitingProblems(seed: number): Siting[] {
  return Object.entries(SHAPES).flatMap(([name, shape], stream) => {
    const { given, ...data } = generate(shape, createRandom(seed, stream));
    const { share, budget } = shape;
    const atMost = { landlord: share === 100 ? 4 : 3 };
    const [atLeast, bonus] = [{ region: 3 }, { score: shape.bonus }];
    const cases: Record<string, Partial<Siting>> = {
      'all, target': { share, targetPer: 'region', atLeast, atMost, given },
      'all, budget': { budget, atLeast: { region: 2 }, atMost, bonus, given },
      atMost: { share, atMost },
      // Of the whole demand, a target for each region would ask nothing more.
      targetPer: { share: Math.min(share, 97), targetPer: 'region' },
      atLeast: { share, atLeast },
      bonus: { budget, bonus },
      given: { share, given },
    };
    return Object.entries(cases).map(([rules, problem]) => ({ name: `${name}: ${rules}`, ...data, ...problem }));
  });
}
