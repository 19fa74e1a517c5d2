import { describe, expect, it } from 'vitest';
import { coverage } from '../../src/objectives/coverage.js';
import { radius } from '../../src/objectives/radius.js';
import { Cluster } from './simulation/cluster.js';

const A = { id: 'a', weight: 1, items: ['x', 'y'] };
const DEAR = { id: 'dear', weight: 900, items: ['x'] };

async function started(problem: object, records: object[], input = {}) {
  const cluster = new Cluster({ problem: { objective: coverage(), effort: 0, ...problem }, input });
  const notesAfter = async (more: object[]) => {
    const message = (record) => ({ key: Buffer.from(record.id), value: Buffer.from(JSON.stringify(record)) });
    cluster.broker.append(more.map((record) => ({ topic: 'input', partition: 0, ...message(record) })));
    await cluster.settle();
    await cluster.pass(5000);
    const { solution } = cluster.running.at(-1)!.member.monitor.group('default')!;
    expect(solution.stable).toBe(true);
    return solution.notes.join('\n');
  };
  cluster.start();
  return { cluster, notesAfter, notes: await notesAfter(records) };
}

describe('notes on items', () => {
  it('name what nothing covers or has enough of, until something does', async () => {
    const objective = coverage({ needs: { x: 2, y: 1, z: 1 } });
    const { notes, notesAfter } = await started({ objective, target: '50%' }, [A]);
    expect(notes).toContain('Nothing covers 1 item: z.');
    expect(notes).toContain('All elements together have too little of 1 item: x (1 of 2).');
    expect(await notesAfter([{ id: 'b', weight: 900, items: ['x', 'z'] }])).toBe('');
  });

  it('do not take an item that was turned down for one that nothing covers', async () => {
    const { notesAfter } = await started({ objective: coverage({ needs: ['x', 'y', 'z'] }), target: 2 }, [A]);
    expect(await notesAfter([{ id: 'b', weight: 900, items: ['z'] }])).toBe('');
  });

  it('name look-alikes and items with no value', async () => {
    const objective = coverage({ values: { Paris: 2 } });
    const { notes } = await started({ objective, target: 3 }, [{ id: 'a', items: ['Paris', 'paris '] }]);
    expect(notes).toContain('The values do not list at least 1 item, so each is worth 1: "paris ".');
    expect(notes).toContain('count apart: "Paris" and "paris ".');
  });

  it('name the points that no site reaches', async () => {
    const objective = radius({ references: [[0, 0], { id: 'hills', point: [9, 9] }], within: 1 });
    const { notes } = await started({ objective, target: '100%' }, [{ id: 'a', point: [0, 0] }]);
    expect(notes).toContain('Nothing covers 1 point: hills.');
  });
});

describe.each([{}, { mode: 'table' }])('an excluded id, with the input %o,', (input) => {
  it('is named until a record has it, whoever solves', async () => {
    const problem = { target: 2, excluded: ['dear', 'late', 'tpyo'] };
    const { cluster, notes, notesAfter } = await started(problem, [A, DEAR], input);
    expect(notes).toBe('2 excluded ids match no element: late, tpyo.');
    await cluster.stopAll();
    cluster.start();
    expect(await notesAfter([{ ...DEAR, id: 'late' }])).toBe('1 excluded id matches no element: tpyo.');
  });

  it('is found by the review that follows a revision', async () => {
    const { cluster, notesAfter } = await started({ target: 2, excluded: ['other'] }, [A], input);
    await notesAfter([DEAR]);
    await cluster.stopAll();
    cluster.start({
      problem: { objective: coverage(), effort: 0, target: 2, excluded: ['dear', 'tpyo'], revision: 1 },
    });
    expect(await notesAfter([])).toBe('1 excluded id matches no element: tpyo.');
  });
});
