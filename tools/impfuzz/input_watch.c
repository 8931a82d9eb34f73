#include "impfuzz/input_watch.h"

#include <limits.h>
#include <sys/inotify.h>
#include <unistd.h>

input_watch input_watch_begin(const subject *program)
{
    input_watch watch = {inotify_init1(IN_NONBLOCK | IN_CLOEXEC)};
    uint32_t signs = IN_ACCESS | IN_ONESHOT;

    /* Only the command opens a named input for reading. It may then map it, and never read. */
    for (char **word = program->command; *word != NULL; word++)
        signs |= strstr(*word, "@@") != NULL ? IN_CLOSE_NOWRITE : 0;
    if (watch.fd >= 0 && inotify_add_watch(watch.fd, subject_folder(), signs) < 0) {
        close(watch.fd);
        watch.fd = -1;
    }
    return watch;
}

bool input_watch_saw_nothing(input_watch *watch)
{
    char event[sizeof(struct inotify_event) + NAME_MAX + 1];

    if (watch->fd < 0)
        return false;

    bool saw_nothing = read(watch->fd, event, sizeof event) <= 0;

    close(watch->fd);
    watch->fd = -1;
    return saw_nothing;
}
