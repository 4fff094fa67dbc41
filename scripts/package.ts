import { INSTALL_ROOT } from '../pintos/install-root';
import { packageExtension } from './editor/vsix';

await packageExtension(INSTALL_ROOT);
