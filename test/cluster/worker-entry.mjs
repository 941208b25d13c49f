import { Command } from 'commander';
import { addWorkerCommand } from '../../dist/cli/worker.js';

const program = new Command('foldspar');
addWorkerCommand(program);
await program.parseAsync().catch((error) => program.error(error.message));
