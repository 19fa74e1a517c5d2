import { RecordError } from '../../core/errors.js';

/** Something for each group, made when the group is first seen. */
export class Groups<Value> extends Map<string, Value> {
  constructor(
    private readonly maxGroups: number,
    private readonly create: (group: string) => Value,
  ) {
    super();
  }

  of(group: string): Value {
    let value = this.get(group);
    if (value !== undefined) return value;
    if (this.size >= this.maxGroups) {
      throw new RecordError('too-many-groups', `there are more than ${this.maxGroups} groups (service.maxGroups)`);
    }
    this.set(group, (value = this.create(group)));
    return value;
  }
}
