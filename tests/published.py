"""Expected values that come from outside the code under test."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# Bierlaire's slow evening: the published departures, with the other cells worked by hand.
SLOW_GAPS = [0.94, 0.54, 0.53, 1.15, 0.28, 0.37, 3.41, 0.20, 1.16, 1.06, 1.06]
SLOW_SERVICES = [2.28, 0.27, 0.42, 1.93, 0.04, 0.61, 0.16, 1.00, 1.33, 0.79]
SLOW_DEPARTURES = [3.22, 3.49, 3.91, 5.84, 5.88, 6.49, 7.38, 8.42, 9.91, 10.70]
HEADER = ["event", "t", "NA", "ND", "n", "tA", "tD", "T"]
SLOW_TABLE = [
    [*line.strip().split(";"), "10"]
    for line in """
    arrival;0.94;1;0;1;1.48;3.22
    arrival;1.48;2;0;2;2.01;3.22
    arrival;2.01;3;0;3;3.16;3.22
    arrival;3.16;4;0;4;3.44;3.22
    departure;3.22;4;1;3;3.44;3.49
    arrival;3.44;5;1;4;3.81;3.49
    departure;3.49;5;2;3;3.81;3.91
    arrival;3.81;6;2;4;7.22;3.91
    departure;3.91;6;3;3;7.22;5.84
    departure;5.84;6;4;2;7.22;5.88
    departure;5.88;6;5;1;7.22;6.49
    departure;6.49;6;6;0;7.22;inf
    arrival;7.22;7;6;1;7.42;7.38
    departure;7.38;7;7;0;7.42;inf
    arrival;7.42;8;7;1;8.58;8.42
    departure;8.42;8;8;0;8.58;inf
    arrival;8.58;9;8;1;9.64;9.91
    arrival;9.64;10;8;2;10.70;9.91
    departure;9.91;10;9;1;10.70;10.70
    after hours;10.70;10;10;0;10.70;inf
    """.strip().splitlines()
]


def typed(rows, separator=" "):
    return "\n".join(separator.join(row) for row in rows)


# Proschan (1963) and Bortkiewicz (1898)
AIR_CONDITIONING = [3, 5, 5, 13, 14, 15, 22, 22, 23, 30, 36, 39, 44, 46, 50, 72, 79, 88, 97, 102]
AIR_CONDITIONING += [139, 188, 197, 210]
HORSE_KICKS = [0] * 109 + [1] * 65 + [2] * 22 + [3] * 3 + [4]
