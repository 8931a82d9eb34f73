/* A network and its messages, as a scenario file gives them. Times are in microseconds. */
#ifndef IMPGEN_SIMULATE_SCENARIO_H
#define IMPGEN_SIMULATE_SCENARIO_H

#include "node/mpm_agent.h"
#include "node/news_flood.h"

typedef struct period {
    uint64_t from;
    uint64_t to;
} period;

typedef struct node_plan node_plan;

typedef struct route_plan {
    const char *destination;
    const node_plan *hop;
} route_plan;

struct node_plan {
    size_t index;
    const char *name;
    uint32_t address;
    const char *ia;
    const char *net; /* or NULL */
    const char *domain;
    const char *const *users;
    int32_t first_transaction;
    GArray *emcon;  /* of period */
    GArray *routes; /* of route_plan */
    GArray *moved;  /* of moved_mailbox */
    GArray *feeds;  /* of news_feed */
};

typedef struct link_plan {
    size_t index;
    const char *name;
    GPtrArray *nodes;
    uint64_t rate; /* bits a second, which the nodes share */
    uint64_t delay;
    uint32_t loss; /* in parts of CERTAIN */
    GArray *outages;
} link_plan;

typedef enum message_kind {
    MESSAGE_DELIVER,
    MESSAGE_PROBE,
    MESSAGE_MAIL,
    MESSAGE_ARTICLE,
    MESSAGE_CANCEL,    /* of an article */
    MESSAGE_IMP_CANCEL /* of a DELIVER or a PROBE; it is written "cancel" too */
} message_kind;

typedef struct message_plan message_plan;

struct message_plan {
    const char *name;
    message_kind kind;
    uint64_t at;
    const node_plan *node;
    const char *user;
    const char *const *to; /* mailboxes, addresses or newsgroups */
    const char *const *services;
    const char *subject;
    const char *text;
    size_t size; /* of filling after the text */
    int priority;
    const message_plan *cancels;
};

typedef struct scenario {
    uint64_t duration;
    uint32_t repeats;
    bool learns_routes;
    GPtrArray *nodes;
    GPtrArray *links;
    GPtrArray *messages;
    GPtrArray *strings; /* that the above point to */
} scenario;

/* Returns NULL, or for g_free what is wrong. Either way the scenario is for scenario_clear. */
char *scenario_read(scenario *plan, const GString *text);
void scenario_clear(scenario *plan);

/* Each is NULL if there is none. */
const node_plan *scenario_node(const scenario *plan, const char *name);
const link_plan *scenario_link(const scenario *plan, const node_plan *one, const node_plan *other);

#endif
