"""Chooses rows of a data frame. It needs pandas and pyarrow, and the command streamcover on the PATH."""
import json
import subprocess
import sys

import pandas


def choose(frame, *flags):
    """The chosen rows. The frame has a column of vectors named embedding, and may have any index."""
    rows = frame[['embedding']].reset_index(drop=True).to_parquet()
    command = ['streamcover', 'solve', '-', '--id', 'index', '--json', *flags]
    printed = subprocess.run(command, input=rows, stdout=subprocess.PIPE, check=True).stdout
    return frame.iloc[[int(position) for position in json.loads(printed)['elements']]]


if __name__ == '__main__':
    tickets = pandas.read_json(sys.argv[1], lines=True).set_index('id').rename(columns={'vector': 'embedding'})
    print(*choose(tickets, '--objective', 'facility-location', '--budget', '3').index, sep='\n')
