// Keeps a broker and a registry running until Ctrl-C, and prints the variables that make other runs use them.
import { launch, NoRuntimeError } from './index.js';

try {
  const servers = await launch({ progress: console.error });
  console.log(`export STREAMCOVER_TEST_BROKERS=${servers.brokers.join()}`);
  console.log(`export STREAMCOVER_TEST_REGISTRY=${servers.registryUrl}`);
  console.error('Running. Press Ctrl-C to stop.');
  const keepAlive = setInterval(() => {}, 2 ** 30);
  await new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
  clearInterval(keepAlive);
  await servers.stop();
} catch (error) {
  if (!(error instanceof NoRuntimeError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
