/** Each call gives a cheaper way to reach the sites' target of two items, so a new answer shows that the members work. */
export async function provesAlive({ app }, weight: number) {
  const id = `both-for-${weight}`;
  await app.send([{ id, weight, items: ['north', 'south'] }]);
  return app.solution(({ elements }) => elements.includes(id));
}
