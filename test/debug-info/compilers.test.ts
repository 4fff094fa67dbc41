import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import { globalViews, localViews } from '../../debug-adapter/values/scopes';
import type { VariableView } from '../../debug-adapter/values/variable-view';
import { baseName } from '../../debug-info/recorded-path';
import {
  compareFunctionsWithAddr2line,
  compareRowsWithReadelf,
  compareStabsWithObjdump,
} from './support/binutils';
import { coreFile } from './support/core-file';
import { Fixture, FLOW, lacking, stackOf } from './support/fixture';
import { Agreement, askGdb, DUMP, type Row } from './support/gdb-oracle';

const COMPILERS = [
  'gcc -O0',
  'gcc -O',
  'gcc -O2 -fno-asynchronous-unwind-tables',
  'gcc -O -gdwarf-4 -fno-omit-frame-pointer',
  'gcc -O2 -gdwarf-2',
  'clang -O0 -gdwarf-5',
  'clang -O2 -gdwarf-5',
  'clang -O1 -gdwarf-4',
];
/** With FUZZ_RUNS set, every instruction is compared. */
const STRIDE = process.env.FUZZ_RUNS ? 1 : 29;

function rowOf(view: VariableView): Row {
  return { ...view, rows: async () => view.children?.({ count: 8 }).map(rowOf) ?? [] };
}

for (const command of COMPILERS) {
  const skip = lacking(command.split(' ')[0], 'gdb', 'readelf');
  describe(`a program built with ${command}`, { skip }, () => {
    let built: Fixture | undefined;
    const fixture = () => (built ??= new Fixture(FLOW, command));

    test('has the lines and functions that binutils reads', () => {
      const { path, info } = fixture();
      assert.ok(compareRowsWithReadelf(path, info) > 50);
      assert.ok(compareFunctionsWithAddr2line(path, info) > 50);
      assert.ok(compareStabsWithObjdump(path, info) > 20);
    });

    test('has the stacks and values that GDB sees, all through its run', async (t) => {
      const { path, info } = fixture();
      const eachStop = async (visit: (machine, index: number) => unknown) => {
        const machine = fixture().boot();
        for (let index = 0; info.functionAt(machine.registers.eip); index++) {
          await visit(machine, index);
          // The final hlt can be the last byte before a function.
          if (machine.run(STRIDE).kind !== 'limit') break;
        }
      };
      const commands: string[] = [];
      await eachStop((machine, index) => {
        writeFileSync(`${path}.${index}`, coreFile(machine, 0xc0006800, 0x3800));
        commands.push(`core-file ${path}.${index}`, DUMP);
      });
      const stacks = await askGdb(path, commands);

      const agreement = new Agreement();
      await eachStop(async (machine, index) => {
        const ours = stackOf(machine, info);
        agreement.stops++;
        for (const [depth, theirs] of stacks[index].entries()) {
          const frame = ours.at(depth);
          const source = frame && info.framesAt(frame.pc)[frame.inlineDepth];
          const where = `at ${machine.registers.eip.toString(16)} #${depth}`;
          const shown = source && `${source.name} ${baseName(source.file ?? '')}:${source.line}`;
          if (!agreement.frame(theirs, shown, where)) break;
          await agreement.variables(theirs.locals, localViews(frame!).map(rowOf), where);
          await agreement.variables(theirs.statics, globalViews(frame!).map(rowOf), where);
        }
      });
      t.diagnostic(String(agreement));
      assert.deepEqual(agreement.differences.slice(0, 10), []);
      assert.ok(agreement.values > 100);
    });
  });
}
