#include "lib/cli/system.h"

#include "lib/cli/cli.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

#ifdef HAVE_INOTIFY
#include <sys/inotify.h>
#endif
#ifdef HAVE_MALLOPT
#include <malloc.h>
#endif
#ifdef HAVE_MEMFD
#include <sys/mman.h>
#endif
#ifdef HAVE_PIDFD
#include <sys/syscall.h>
#endif
#ifdef HAVE_PRCTL
#include <sys/prctl.h>
#endif
#ifdef HAVE_PTRACE
#include <sys/ptrace.h>
#endif

void system_keep_freed_memory(G_GNUC_UNUSED int size)
{
#ifdef HAVE_MALLOPT
    mallopt(M_MMAP_THRESHOLD, size / 2);
    mallopt(M_TRIM_THRESHOLD, size);
#endif
}

struct system_stream {
    system_source *source;
    void *context;
    FILE *file;
    long mark;
};

#ifdef HAVE_FOPENCOOKIE

static ssize_t read_cookie(void *cookie, char *to, size_t room)
{
    const system_stream *stream = cookie;

    return (ssize_t)stream->source(stream->context, to, room);
}

static FILE *open_file(system_stream *stream)
{
    return fopencookie(stream, "r", (cookie_io_functions_t){.read = read_cookie});
}

void system_stream_mark(G_GNUC_UNUSED system_stream *stream)
{
}

bool system_stream_refill(G_GNUC_UNUSED system_stream *stream)
{
    return false;
}

#else

/* A temporary file holds what has come since the mark. */
static FILE *open_file(G_GNUC_UNUSED system_stream *stream)
{
    return tmpfile();
}

void system_stream_mark(system_stream *stream)
{
    stream->mark = ftell(stream->file);
}

static void check_file(bool is_sound)
{
    if (!is_sound)
        cli_fail("cannot use a temporary file: %s", g_strerror(errno));
}

bool system_stream_refill(system_stream *stream)
{
    FILE *file = stream->file;

    if (!feof(file))
        return false;

    long end = ftell(file);

    check_file(stream->mark >= 0 && end >= stream->mark);

    /* The room grows with the record, so that a long one is not read again too often. */
    size_t kept = (size_t)(end - stream->mark);
    size_t room = MAX(kept, BUFSIZ);
    char *octets = g_malloc(kept + room);
    size_t added = stream->source(stream->context, octets + kept, room);

    if (added > 0) {
        check_file(fseek(file, stream->mark, SEEK_SET) == 0 &&
                   fread(octets, 1, kept, file) == kept);
        check_file(fseek(file, 0, SEEK_SET) == 0 &&
                   fwrite(octets, 1, kept + added, file) == kept + added && fflush(file) == 0);
        check_file(ftruncate(fileno(file), (off_t)(kept + added)) == 0 &&
                   fseek(file, 0, SEEK_SET) == 0);
        stream->mark = 0;
    }
    g_free(octets);
    return added > 0;
}

#endif

system_stream *system_stream_open(system_source *source, void *context, FILE **file)
{
    system_stream *stream = g_new(system_stream, 1);

    *stream = (system_stream){.source = source, .context = context};
    *file = stream->file = open_file(stream);
    if (*file == NULL)
        cli_fail("cannot open a stream: %s", g_strerror(errno));
    return stream;
}

/* Those that can end a process. */
const char *system_signal_name(int number)
{
    static const char *const names[] = {
        [SIGABRT] = "ABRT",     [SIGALRM] = "ALRM", [SIGBUS] = "BUS",       [SIGFPE] = "FPE",
        [SIGHUP] = "HUP",       [SIGILL] = "ILL",   [SIGINT] = "INT",       [SIGKILL] = "KILL",
        [SIGPIPE] = "PIPE",     [SIGPROF] = "PROF", [SIGQUIT] = "QUIT",     [SIGSEGV] = "SEGV",
        [SIGSYS] = "SYS",       [SIGTERM] = "TERM", [SIGTRAP] = "TRAP",     [SIGUSR1] = "USR1",
        [SIGUSR2] = "USR2",     [SIGXCPU] = "XCPU", [SIGVTALRM] = "VTALRM", [SIGXFSZ] = "XFSZ",
#ifdef SIGPOLL
        [SIGPOLL] = "POLL",
#endif
#ifdef SIGPWR
        [SIGPWR] = "PWR",
#endif
#ifdef SIGSTKFLT
        [SIGSTKFLT] = "STKFLT",
#endif
    };

    return (size_t)number < G_N_ELEMENTS(names) ? names[number] : NULL;
}

void system_end_with_parent(void)
{
#ifdef HAVE_PRCTL
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
}

void system_adopt_orphans(void)
{
#ifdef HAVE_PRCTL
    prctl(PR_SET_CHILD_SUBREAPER, 1);
#endif
}

int system_watch_exit(G_GNUC_UNUSED pid_t pid)
{
#ifdef HAVE_PIDFD
    return (int)syscall(SYS_pidfd_open, pid, 0);
#else
    return -1;
#endif
}

int system_watch_reading(G_GNUC_UNUSED const char *folder, G_GNUC_UNUSED bool counts_opening)
{
#ifdef HAVE_INOTIFY
    int fd = inotify_init1(IN_CLOEXEC);
    uint32_t signs = IN_ACCESS | IN_ONESHOT | (counts_opening ? IN_CLOSE_NOWRITE : 0);

    if (fd < 0 || inotify_add_watch(fd, folder, signs) >= 0)
        return fd;
    close(fd);
#endif
    return -1;
}

bool system_pipe(int ends[2])
{
    return pipe(ends) == 0 && fcntl(ends[0], F_SETFD, FD_CLOEXEC) == 0 &&
           fcntl(ends[1], F_SETFD, FD_CLOEXEC) == 0 && fcntl(ends[0], F_SETFL, O_NONBLOCK) == 0;
}

bool system_log(int ends[2])
{
    char *path = NULL;

#ifdef HAVE_MEMFD
    ends[0] = memfd_create("output", MFD_CLOEXEC);
    path = g_strdup_printf("/proc/self/fd/%d", ends[0]);
#else
    ends[0] = g_file_open_tmp(NULL, &path, NULL);
#endif
    ends[1] = ends[0] >= 0 ? open(path, O_WRONLY | O_APPEND | O_CLOEXEC) : -1;
#ifndef HAVE_MEMFD
    if (path != NULL)
        unlink(path);
#endif
    g_free(path);
    return ends[1] >= 0 && fcntl(ends[0], F_SETFD, FD_CLOEXEC) == 0;
}

void system_log_discard(G_GNUC_UNUSED int fd, G_GNUC_UNUSED off_t size)
{
#ifdef HAVE_MEMFD
    fallocate(fd, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 0, size);
#endif
}

void system_trace_me(void)
{
#ifdef HAVE_PTRACE
    ptrace(PTRACE_TRACEME, 0, NULL, NULL);
#endif
}

bool system_fault_address(G_GNUC_UNUSED pid_t pid, uintptr_t *address)
{
    siginfo_t info = {0};
    bool is_known = false;

#ifdef HAVE_PTRACE
    is_known = ptrace(PTRACE_GETSIGINFO, pid, NULL, &info) == 0;
#endif
    *address = (uintptr_t)info.si_addr;
    return is_known;
}

void system_resume(G_GNUC_UNUSED pid_t pid, G_GNUC_UNUSED int signal_number)
{
#ifdef HAVE_PTRACE
    ptrace(PTRACE_CONT, pid, NULL, GINT_TO_POINTER(signal_number));
#endif
}
