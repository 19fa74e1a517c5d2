/** What each command's --help says below its examples. The manual leaves these details to it. */
export const HELP_DETAILS: Readonly<Record<string, string>> = {
  solve: `
Results go to stdout. Notes, errors and progress go to stderr. --json adds the
fields group, passes and skipped where they apply, with --explain the fields
explanation and uncovered, and with --curve the field curve.

--curve takes targets, or budgets if the goal is a budget. Its points may lie
above the goal, and with shares as its points --target may be left out. It does
not go with multi-pass or the mode bicriteria. --assign and --report hold the
name of every item in memory.

With no --references, radius and facility-location hold the rows in memory, and
each is a reference. Past 20,000 rows in a group (radius: a million), or what the
memory holds, a sample stands in, and the solution's estimate is for all the rows.

--time-limit starts after the first reading and greedy, and is for all groups,
passes and points of a curve together. With or without it, Ctrl-C during the
search prints the best answer so far.

A share as the goal takes one more pass, which for a target holds the items' names.
multi-pass needs a target, and holds one guess at a time. A pipe that must be
read more than once is first copied to a temporary file.

--output copies records as they were written, in the input's order and in UTF-8.
It holds only the stored elements' text, so it works on a pipe of any length.
A table keeps its header, and a cell that a spreadsheet would run gets a ' before
it, which reading drops. An edge list gives the chosen vertices' edges, and an
OR-Library file the instance of the chosen columns. Parquet is written to a name
that ends in .parquet; it and xlsx, npy, reports and transposed files otherwise
give CSV. JSON and tables become CSV or TSV under a name that ends so, and a name
that ends in .gz is gzipped. A file is replaced only once the new one is whole,
and never if the run reads it.

A file is held in memory if its ids repeat, or with --repeats or --transpose. To
find repeats, ids are hashed to a temporary file, 12 bytes each. A pipe is checked
for 50 million records, and needs --repeats if its first repeat comes after 16 MiB.

Items are counted for the notes and the summary up to 100,000 distinct ones, or a
million with a share or a held file. Among JSON records that the run turns down
unparsed, the first 2 million entries are counted. Past that, counts say "at least".

With --config and no file, the input topic is read up to its present end. Bad
records are counted and passed over, and nothing is written to Kafka.`,

  produce: `
It creates the input topic if that is missing, checks each record against the
objective, and sends it with its id as the key.

The file is read with the configuration's input.fields. If its names differ, give
them with --id and the other flags: records are still sent under the configured
names. JSON that needs no such flag is sent as it is. Every column is sent, with
--demand too, and so is every row: the service applies input.where itself.

A file is first read for repeated ids, so that a long table goes out as whole
elements. Of a pipe only the start is. With a table or a window as the input, the
last record of an id counts unless --repeats says otherwise.

--avro registers a schema under <topic>-value. It needs schemaRegistry, and a
payload of a built-in kind.

An outage is waited out for a minute. If the command stops, it says how many
records were sent. Sending them again changes no answer.`,

  run: `
A member creates the missing topics, restores the saved state, and only then
joins its group and becomes ready.

On SIGTERM or SIGINT it commits, leaves the group and exits with 0. If
service.shutdownTimeoutMs passes first, or a second signal comes, it exits at
once with 1, and the next owner redoes what was not committed. A fault in the
configuration or in a topic's settings exits with 2, and any other with 1.`,

  solution: `
It joins a solution's parts, and needs neither the registry nor a running member.
It warns on stderr if no member is live, or if input is waiting.

With --follow it waits for the topic if that is not there yet, goes on after a
reset, and names the ids that each new solution added and removed.
Without --follow it exits with 1 if there is no solution yet.

--explain, --curve, --assign, --ids and --report work as in solve. They read the
stored elements from the changelog, so they need the service's own configuration,
with the files that it names. A curve ends at the service's goal.`,

  why: `
The id's state is one of these, and the exit code is 0 for each:
  chosen    with what it alone provides
  unchosen  with what it would add, and which chosen elements it would make needless
  excluded  the problem lists it as excluded
  filtered  its last record is outside input.window, or before input.startFrom
  unusable  its record is a dead letter, or was skipped as invalid; with the reason
  absent    it was deleted, or there is no record of it

The service keeps only the elements that may matter, so for any other id the input
topic is read from its start. With a file, it takes the flags of solve that describe
the problem and the input, and solves it first. Put -- before an id that starts with -.`,

  doctor: `
Checks:
  configuration  the file, the objective and its files, the fields, the secrets
  connection     a broker answers, takes the credentials and shows the group
  registry       it answers and takes the credentials
  topics         their settings and replicas, and which ones run would create
  disk           solved candidates may be deleted, and segments are small
  state          the changelog is whole and for this problem, no unread input is
                 gone, the live members and the lag
  input          about 1,000 of the oldest and newest records: which would be
                 dead letters, and ids or groups that look mistaken

It writes nothing and joins no group, so it is safe beside a running service,
but cannot tell whether the ACLs allow writing. It exits with 0 if there is no
fault, whatever the warnings, with 2 for one in the configuration, and else 1.`,

  reset: `
It deletes the changelog, candidates and solutions topics and the consumer group,
and refuses while a member is live. The dead letters stay.

The next run reads whatever the input still holds, so dead letters appear again
and sequence numbers start from 1. To keep the old solutions in service
meanwhile, run the new problem under another applicationId.`,
};
