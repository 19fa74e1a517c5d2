// Pools of vehicle routes, as coverage: a route's weight is its length, and its items are its customers.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { createRandom, randomBelow, shuffled } from '../src/core/search/random.js';
import type { Element } from '../src/index.js';

export interface RoutePool {
  readonly elements: Element<string[]>[];
  readonly bestKnown: number;
}

/** After a header, each line is a cost, a figure to ignore and the customers. The last is an answer, not a route. */
export function loadRoutes(folder: string): RoutePool {
  const text = gunzipSync(readFileSync(join(folder, 'routes/X-n469.scp.gz'))).toString();
  const lines = text
    .trim()
    .split('\n')
    .slice(1, -1)
    .map((line) => line.trim().split(/\s+/));
  const elements = lines.map(([cost, , ...payload], index) => ({ id: `r${index}`, weight: Number(cost), payload }));
  return { elements, bestKnown: 223_591 };
}

const ANNEALING = { moves: 60_000, firstTemperature: 60, lastTemperature: 2, mostRemoved: 14 };

/**
 * The routes that a planner passes through on a random map, as it removes a few neighbours and puts each back where it
 * fits best. Its best plan is the best known answer. Longer routes make a harder pool, since fewer of them fit together.
 */
export function generateRoutes(customers: number, stopsPerRoute: number, seed = 1): RoutePool {
  const random = createRandom(seed);
  const places = Array.from({ length: customers + 1 }, () => [1000 * random(), 1000 * random()] as const);
  const distances = places.map(([x, y]) => Int32Array.from(places, ([u, v]) => Math.round(Math.hypot(x - u, y - v))));
  const demands = places.map(() => 1 + randomBelow(random, 99));
  const everyone = [...places.keys()].slice(1);
  const nearest = distances.map((row) => everyone.toSorted((a, b) => row[a]! - row[b]!));
  const routeOf = (stops: number[]) => ({
    stops,
    load: stops.reduce((sum, stop) => sum + demands[stop]!, 0),
    length: [...stops, 0].reduce((sum, stop, at) => sum + distances[stops[at - 1] ?? 0]![stop]!, 0),
  });
  type Plan = ReturnType<typeof routeOf>[];

  function insert(plan: Plan, customer: number): void {
    const row = distances[customer]!;
    let [bestRoute, bestPlace, leastDetour] = [plan.length, 0, Infinity];
    plan.forEach(({ stops, load }, route) => {
      if (load + demands[customer]! > 50 * stopsPerRoute) return;
      for (let place = 0, from = 0; place <= stops.length; from = stops[place++] ?? 0) {
        const to = place < stops.length ? stops[place]! : 0;
        const detour = row[from]! + row[to]! - distances[from]![to]!;
        if (detour < leastDetour) [bestRoute, bestPlace, leastDetour] = [route, place, detour];
      }
    });
    plan[bestRoute] = routeOf((plan[bestRoute]?.stops ?? []).toSpliced(bestPlace, 0, customer));
  }

  const pool = new Map<string, Element<string[]>>();
  let [plan, length, bestKnown]: [Plan, number, number] = [[], Infinity, Infinity];
  const { moves, firstTemperature, lastTemperature, mostRemoved } = ANNEALING;
  for (let move = 0; move < moves; move++) {
    const around = nearest[1 + randomBelow(random, customers)]!;
    const removed = move === 0 ? everyone : around.slice(0, 2 + randomBelow(random, mostRemoved));
    const isKept = (stop: number): boolean => !removed.includes(stop);
    const next = plan
      .map((route) => (route.stops.every(isKept) ? route : routeOf(route.stops.filter(isKept))))
      .filter(({ stops }) => stops.length > 0);
    for (const customer of shuffled(removed, random)) insert(next, customer);
    const nextLength = next.reduce((sum, route) => sum + route.length, 0);
    const temperature = firstTemperature * (lastTemperature / firstTemperature) ** (move / moves);
    if (nextLength > length - temperature * Math.log(random())) continue;
    for (const { stops, length: weight } of next.filter((route) => !plan.includes(route))) {
      const payload = stops.map(String).sort();
      const id = payload.join(' ');
      if (weight < (pool.get(id)?.weight ?? Infinity)) pool.set(id, { id, weight, payload });
    }
    [plan, length, bestKnown] = [next, nextLength, Math.min(bestKnown, nextLength)];
  }
  return { elements: [...pool.values()], bestKnown };
}
