/* What the timeline draws: the mails, summed up by receiver and by column of time. */
#ifndef IMPDUMP_PAGE_LANES_H
#define IMPDUMP_PAGE_LANES_H

#include "impdump/page/time_axis.h"
#include "impdump/report/record.h"

enum {
    MOST_RECEIVER_LANES = 40
};

/* In the order in which they are stacked. */
typedef enum fate {
    FATE_CONFIRMED,
    FATE_WAITING,
    FATE_FAILED,
    FATES
} fate;

/* Of the mails that were first sent in one column. */
typedef struct lane_column {
    uint64_t mails[FATES];
    uint64_t repairs;
} lane_column;

typedef struct lane {
    const json_t *receiver; /* its row of the totals; NULL in the lane of all mails */
    uint32_t id;
    lane_column columns[AXIS_MOST_COLUMNS];
    /* By each x, how many more mails are on their way to a confirmation than at the x before. */
    int32_t under_way[AXIS_WIDTH + 2];
} lane;

typedef struct lanes {
    time_axis axis;
    lane *all; /* for g_free. The first is that of all mails. */
    size_t count;
} lanes;

/* An array for these two. */
GArray *sendings_new(void);

/* Takes the record of a mail. One without a time is passed over. */
void sendings_add(GArray *sendings, const json_t *mail);

/* There is at least one sending. Of too many receivers, it keeps those that do worst. */
lanes lanes_of(const GArray *sendings, const json_t *totals);

static inline uint64_t lane_column_mails(const lane_column *column)
{
    return column->mails[FATE_CONFIRMED] + column->mails[FATE_WAITING] + column->mails[FATE_FAILED];
}

#endif
