import { runTool } from '../tools.js';

/** docker-compose.yml as `docker compose config` reads it, which fails on anything outside its schema. */
export async function loadCompose() {
  return JSON.parse(await runTool('docker-compose', ['--file', 'docker-compose.yml', 'config', '--format', 'json']));
}
