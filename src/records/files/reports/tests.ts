import { describeValue, UsageError } from '../../../core/errors.js';
import { payloadKindOf } from '../../../core/payload-kind.js';
import { DEFAULT_GROUP } from '../../fields/mapping.js';
import type { Reading, Render } from '../reading.js';
import { HeldElements } from '../repeats/held-elements.js';
import { renderElements } from '../tables/write.js';

/** The usual names of files that hold tests, and of the folders right above them. */
const TEST_FILE =
  /(^|[\\/])((tests?|spec|__tests__)[\\/][^\\/]+|(test_[^\\/]+|tests|conftest|[^\\/]+([._-](test|spec|unittest)s?|[a-z\d]Tests?))\.\w+)$/;

/** What a report says of each test: the lines, branches or mutants that it reaches. */
export class Tests<Kind extends string> {
  readonly held: HeldElements;
  /** Those of the report's kinds of item that count. `--items` names them. */
  readonly kinds: readonly Kind[];
  private readonly unreached = new Set<string>();
  private readonly testFiles = new Set<string>();

  constructor(
    private readonly reading: Reading,
    format: string,
    kinds: readonly Kind[],
  ) {
    const { objective, fields = {} } = reading.options;
    const file = `${reading.name} is ${format}`;
    if (payloadKindOf(objective) !== 'items')
      throw new UsageError(`${file}, which holds no ${objective.field} for ${objective.name}`);
    const named = (['id', 'weight', 'group', 'quantity'] as const).find((part) => fields[part] !== undefined);
    if (named)
      throw new UsageError(`${file}, which has no field for the ${named}; --weights names a file of durations`);
    this.kinds = (fields.payload?.split(',') ?? [kinds[0]!]).map((given) => {
      const kind = kinds.find((each) => each === given.trim().toLowerCase());
      if (kind) return kind;
      throw new UsageError(`${file}, so --items takes ${kinds.join(', ')}, not ${describeValue(given)}`);
    });
    this.held = new HeldElements(objective);
  }

  indexOf(test: string, line: number): number {
    return this.held.find(DEFAULT_GROUP, test) ?? this.held.open(DEFAULT_GROUP, test, line);
  }

  add(test: string, item: string, line: number): void {
    this.held.lists.add(this.indexOf(test, line), item);
  }

  /** For an item that perhaps no test reaches. */
  expect(item: string): void {
    this.unreached.add(item);
  }

  /** For a file that some test runs. `holdsTests` is for a report that knows more than the file's name tells. */
  measure(file: string, holdsTests = false): void {
    if (holdsTests || TEST_FILE.test(file)) this.testFiles.add(file);
  }

  /** Only a test runs its own lines, so none of those measured can be spared. */
  noteTestFiles(advice: string): void {
    const [example] = this.testFiles;
    if (example === undefined) return;
    this.reading.note(
      `the report measures the tests' own code, such as ${describeValue(example)}, so each test is needed for its own lines; ${advice}`,
    );
  }

  /** `payload` and `weight` say what the items and the weights are. */
  handOn(payload: string, weight?: string): Render {
    const { reading, held } = this;
    reading.layout.parts = { id: "the test's name", weight, payload };
    reading.layout.items = this.unreached;
    if (weight === undefined && !reading.options.weights) {
      reading.note(
        'the report has no durations, so each test weighs 1; --weights names a JUnit report or a table of them',
      );
    }
    for (let index = 0; index < held.size; index++) {
      reading.take(held.lines[index]!, () => ({ group: DEFAULT_GROUP, element: held.elementAt(index) }));
    }
    return renderElements(reading);
  }
}
