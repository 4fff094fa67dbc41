// Plain JavaScript: this runs before anything is installed.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

// `npm install --global GIT-URL` hands its own flags down to the clone that it builds.
const HERE_WITH_TOOLS = '--global=false --prefix=. --include=dev';

if (!existsSync('node_modules/.package-lock.json')) {
  execSync(`npm ci --ignore-scripts ${HERE_WITH_TOOLS}`, { stdio: 'inherit' });
}
