/* The Hungarian method: rows join one at a time, each along the cheapest path to a free column. Prices of the
 * rows and the columns keep the costs on such paths from being negative. */
#include "base/assignment.h"
#include <math.h>

typedef struct {
    int row; /* that has it, or -1 */
    double price;
    /* Of the search for a path: */
    double distance;
    int before; /* the column whose row would move here */
    bool reached;
} Column;

/* Looks on from the row of a column that has been reached, and returns the nearest of the others. */
static int extend(int size, const double *costs, const double *row_prices, Column *columns, int from)
{
    int row = columns[from].row, nearest = -1;
    for (int i = 0; i < size; i++) {
        Column *column = &columns[i];
        if (column->reached)
            continue;
        double cost = costs[row * size + i] - row_prices[row] - column->price;
        if (cost < column->distance)
            column->distance = cost, column->before = from;
        if (nearest < 0 || column->distance < columns[nearest].distance)
            nearest = i;
    }
    return nearest;
}

/* The row starts in a spare column, after the real ones. */
static void add_row(int size, const double *costs, double *row_prices, Column *columns, int row)
{
    for (int i = 0; i <= size; i++)
        columns[i].distance = INFINITY, columns[i].reached = false;
    columns[size].row = row;
    int at = size;
    while (columns[at].row >= 0) {
        columns[at].reached = true;
        at = extend(size, costs, row_prices, columns, at);
        double step = columns[at].distance;
        for (Column *column = columns; column <= columns + size; column++)
            if (column->reached)
                row_prices[column->row] += step, column->price -= step;
            else
                column->distance -= step;
    }
    for (; at != size; at = columns[at].before)
        columns[at].row = columns[columns[at].before].row;
}

const int *assignment_solve(Arena *arena, int size, const double *costs)
{
    SCRATCH(scratch);
    Column *columns = NEW(scratch, size + 1, Column);
    double *row_prices = NEW(scratch, size, double);
    for (int i = 0; i < size; i++)
        columns[i].row = -1;
    for (int row = 0; row < size; row++)
        add_row(size, costs, row_prices, columns, row);
    int *chosen = NEW(arena, size, int);
    for (int i = 0; i < size; i++)
        chosen[columns[i].row] = i;
    return chosen;
}
