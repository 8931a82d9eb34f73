/* --tables: a folder of MIXER's address tables. */
#ifndef LIB_CLI_TABLE_FILES_H
#define LIB_CLI_TABLE_FILES_H

#include "mixer/tables.h"

/* Returns NULL if `folder` is. It tells every mistake in the tables, and then exits. */
address_tables *table_files_load(const char *folder);

#endif
