/* The version of the JSON that impdump writes and impgen reads: see docs/compatibility.md. */
#ifndef LIB_CLI_JSON_VERSION_H
#define LIB_CLI_JSON_VERSION_H

enum {
    JSON_VERSION = 1
};

#endif
