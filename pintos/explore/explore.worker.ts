import { serveJobs } from '../worker-pool';
import { runSeed } from './seed-run';

serveJobs(runSeed);
