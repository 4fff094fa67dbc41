import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { DIAGNOSIS_KINDS } from '../../pintos/diagnoses/diagnosis';
import { INSTALL_ROOT } from '../../pintos/install-root';

const read = (...path: string[]) => readFileSync(join(INSTALL_ROOT, ...path), 'utf8');
const { contributes } = JSON.parse(read('package.json'));
const settings = contributes.configuration.properties;
const attributes = contributes.debuggers[0].configurationAttributes.launch.properties;

describe('the manifest', () => {
  it('lets each kind of diagnosis be turned off, in the settings and in launch.json', () => {
    const { properties, default: defaults } = settings['pintos.diagnoses'];
    for (const listed of [properties, defaults, attributes.diagnoses.properties]) {
      assert.deepEqual(Object.keys(listed).sort(), [...DIAGNOSIS_KINDS].sort());
    }
  });

  it('has no setting or launch attribute that the manual leaves out', () => {
    const manual = readdirSync(join(INSTALL_ROOT, 'docs'))
      .filter((name) => name.endsWith('.md'))
      .map((name) => read('docs', name))
      .join();
    const names = [...Object.keys(settings), ...Object.keys(attributes)];
    assert.deepEqual(
      names.filter((name) => !manual.includes(`\`${name}\``)),
      [],
    );
  });

  it("lets each of our F5 keys through a terminal's keyboard", () => {
    const onF5 = contributes.keybindings.filter(({ key }) => key.endsWith('f5'));
    assert.deepEqual(
      onF5.map(({ command }) => command),
      contributes.configurationDefaults['terminal.integrated.commandsToSkipShell'],
    );
  });
});
