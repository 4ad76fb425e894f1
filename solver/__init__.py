"""The compiled solver. It sees plain arrays in m, day and kPa, and knows no file and no particular law.

Its work space is a few records. Each is declared by the folder that owns it, and only that folder writes to it. A
folder uses only those above it in this list.

    problem/        what is given for one run, and what follows from that alone
    grid/           the cells, and which of them are in place
    soil/           the initial state, the stress history, and the soil's response to a stress
    loads/          the total stress, and the pore pressures that are held
    resolution/     how many cells each layer needs, and the tolerances
    consolidation/  the state of the column, and Newton's method, which advances it
    secondary/      secondary compression
    output/         what is read from the state
    steps/          the choice of time steps
    passes/         solves on finer and finer grids, until they agree

Cells are numbered from 1 at the top, and face `i` is the upper one of cell `i`. A `_slope` is against effective stress
unless it says otherwise.
"""
