import { runTool } from '../tools.js';

/** docker-compose.yml as Compose's own loader reads it, which fails on anything outside its schema. */
export async function loadCompose() {
  return JSON.parse(await runTool('compose-spec', ['-format', 'json', 'docker-compose.yml']));
}
