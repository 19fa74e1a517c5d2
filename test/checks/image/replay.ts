// Carries out a Dockerfile's steps in plain folders, on this machine's Node in place of the base image.
import { cpSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { basename, delimiter, join, relative } from 'node:path';
import dockerignore from '@balena/dockerignore';
import { ROOT, run } from '../tools.js';

const WORKDIR = '/app';

function readStages() {
  const stages = [];
  for (const line of readFileSync(join(ROOT, 'Dockerfile'), 'utf8').replaceAll('\\\n', ' ').split('\n')) {
    if (/^\s*(#|$)/.test(line)) continue;
    const [instruction, ...words] = line.trim().split(/\s+/);
    if (instruction === 'FROM') stages.push({ base: words[0], name: words[2] ?? 'default', steps: [] });
    else stages.at(-1).steps.push({ instruction, words, text: words.join(' ') });
  }
  return stages;
}

/** Leaves out what `npm run` added, so that no step can use this checkout's tools. */
function hostEnvironment() {
  const isOurs = ([name]) => /^(NODE_|STREAMCOVER_|VITEST|npm_(package|lifecycle|config_local_prefix))/.test(name);
  const folders = process.env.PATH.split(delimiter).filter((folder) => !folder.endsWith(join('node_modules', '.bin')));
  return {
    ...Object.fromEntries(Object.entries(process.env).filter((entry) => !isOurs(entry))),
    PATH: folders.join(delimiter),
  };
}

/** Returns `build(target)`, which gives a stage's folder (its /app), environment, user and commands. */
export function replayDockerfile(folder) {
  const stages = readStages();
  const ignored = dockerignore({ ignorecase: false }).add(readFileSync(join(ROOT, '.dockerignore'), 'utf8'));
  const built = new Map();

  async function copy(cwd, words) {
    const [, stage] = /^--from=(.+)/.exec(words[0]) ?? [];
    const root = stage ? (await build(stage)).cwd : ROOT;
    const destination = words.at(-1);
    for (const written of words.slice(stage ? 1 : 0, -1)) {
      const source = join(root, stage ? relative(WORKDIR, written) : written);
      const filter = (path) => stage !== undefined || !ignored.ignores(relative(ROOT, path));
      if (!filter(source)) throw new Error(`.dockerignore keeps ${written} from the build`);
      const name = statSync(source).isFile() && destination.endsWith('/') ? basename(source) : '';
      cpSync(source, join(cwd, destination, name), { recursive: true, verbatimSymlinks: true, filter });
    }
  }

  async function buildStage({ base, name, steps }) {
    const cwd = join(folder, name);
    const parent = stages.some((stage) => stage.name === base) ? await build(base) : undefined;
    if (parent) await run(['cp', '--archive', '--link', parent.cwd, cwd]);
    else mkdirSync(cwd);
    const image = { variables: [], ...parent, cwd };
    const environment = () => {
      const env = hostEnvironment();
      for (const [key, value] of image.variables) env[key] = value.replace(WORKDIR, cwd).replace('$PATH', env.PATH);
      return env;
    };

    for (const { instruction, words, text } of steps) {
      if (instruction === 'COPY') await copy(cwd, words);
      else if (instruction === 'RUN') await run(['sh', '-c', text], { cwd, env: environment() });
      else if (instruction === 'ENV') image.variables = [...image.variables, ...words.map((word) => word.split('='))];
      else if (['ENTRYPOINT', 'CMD', 'HEALTHCHECK'].includes(instruction)) {
        image[instruction.toLowerCase()] = JSON.parse(text.slice(text.indexOf('[')));
      } else if (['USER', 'EXPOSE'].includes(instruction)) image[instruction.toLowerCase()] = text;
      else if (`${instruction} ${text}` !== `WORKDIR ${WORKDIR}`)
        throw new Error(`cannot replay ${instruction} ${text}`);
    }
    return { ...image, env: environment() };
  }

  function build(target = 'default') {
    if (!built.has(target)) built.set(target, buildStage(stages.find(({ name }) => name === target)));
    return built.get(target);
  }
  return build;
}
