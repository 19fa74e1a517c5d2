// Checks an objective of your own, then solves with it: npx tsx examples/custom-objective.ts
import { checkObjective, defineObjective, Engine } from 'streamcover';
import leakDetection from './leak-detection.mjs';

const sensors = [
  { id: 'pump house', weight: 900, chances: { north: 0.6, east: 0.6, south: 0.6, west: 0.6 } },
  { id: 'school', weight: 300, chances: { north: 0.9, east: 0.4 } },
  { id: 'market', weight: 350, chances: { east: 0.8, south: 0.5 } },
  { id: 'harbour', weight: 200, chances: { south: 0.7 } },
  { id: 'station', weight: 400, chances: { west: 0.9, north: 0.3 } },
  { id: 'park', weight: 150, chances: { west: 0.5 } },
];

const objective = defineObjective(leakDetection);
checkObjective(objective, sensors); // throws with a counterexample if it is not submodular, or if its gains are wrong

const engine = new Engine({ objective, target: 3 });
for (const sensor of sensors) engine.offer(sensor);

const { elements, value, weight } = engine.finish();
console.log(`Sensors at ${elements.join(', ')} cost ${weight}, and notice ${value.toFixed(2)} of 4 leaks on average.`);
