#include "impfuzz/input_watch.h"

#include "lib/cli/system.h"

#include <poll.h>
#include <unistd.h>

input_watch input_watch_begin(const subject *program)
{
    bool is_named = false;

    /* Only the command opens a named input for reading. It may then map it, and never read. */
    for (char **word = program->command; *word != NULL; word++)
        is_named |= strstr(*word, "@@") != NULL;
    return (input_watch){system_watch_reading(subject_folder(), is_named)};
}

bool input_watch_saw_nothing(input_watch *watch)
{
    if (watch->fd < 0)
        return false;

    bool saw_nothing = poll(&(struct pollfd){watch->fd, POLLIN, 0}, 1, 0) == 0;

    close(watch->fd);
    watch->fd = -1;
    return saw_nothing;
}
