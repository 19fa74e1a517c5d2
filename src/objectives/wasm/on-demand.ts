/** A short input is over before the assembler would have loaded, so a module that needs it waits until it is wanted. */
export class OnDemand<Module> {
  private module: Module | undefined;
  private loading: Promise<void> | undefined;

  constructor(private readonly importModule: () => Promise<Module>) {}

  /** Undefined until it has loaded, or if it cannot. Plain code then does the same work, only more slowly. */
  get ifLoaded(): Module | undefined {
    if (!this.loading) void this.load();
    return this.module;
  }

  load(): Promise<void> {
    return (this.loading ??= this.importModule().then(
      (module) => void (this.module = module),
      () => undefined,
    ));
  }
}
