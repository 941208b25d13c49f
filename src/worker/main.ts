// What a worker thread runs. The build bundles it into one script.
import { platform } from '#platform';
import { registerOwnExports } from '../context/own-exports.ts';
import { readSplit } from '../context/read-split.ts';
import { serve } from '../schedule/serve.ts';

registerOwnExports();
const { parentPort } = platform;
if (parentPort) serve(parentPort, readSplit);
