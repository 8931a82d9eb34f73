#include "impfuzz/child.h"

#include "impfuzz/corpus.h"
#include "impfuzz/mutate/exercise.h"
#include "impfuzz/process.h"
#include "lib/cli/cli.h"
#include "lib/cli/output.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/ptrace.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    KEPT_OUTPUT = 1 << 15, /* at each end */
    WEIGHING_MS = 20,
    BATCH_PATIENCE = 10
};

static struct {
    char *timeout, *memory;
    gboolean compare;
} flags;

const GOptionEntry child_options[] = {
    {"timeout", 0, 0, G_OPTION_ARG_STRING, &flags.timeout, "Seconds for one run (2)", "S"},
    {"memory", 0, 0, G_OPTION_ARG_STRING, &flags.memory, "Resident memory for one run (2G)", "N"},
    {"compare", 0, 0, G_OPTION_ARG_NONE, &flags.compare,
     "Also report where it and libelem disagree", NULL},
    {0},
};

char **subject_split(int *argc, char **argv)
{
    for (int i = 1; i < *argc; i++) {
        if (strcmp(argv[i], "--") == 0) {
            argv[i] = NULL;
            *argc = i;
            return argv + i + 1;
        }
    }
    return argv + *argc;
}

subject subject_new(char **command)
{
    char *end = NULL;
    double seconds = flags.timeout != NULL ? g_ascii_strtod(flags.timeout, &end) : 2;
    char *found = command[0] != NULL ? g_find_program_in_path(command[0]) : NULL;
    bool missing = command[0] != NULL && found == NULL;
    subject program = {.command = command, .compare = flags.compare};

    g_free(found);
    if (missing)
        cli_fail("cannot run %s: there is no such program", command[0]);
    if ((end != NULL && *end != '\0') || !(seconds >= 0.001 && seconds <= 86400))
        cli_misuse("--timeout takes seconds from 0.001 to 86400, not '%s'", flags.timeout);
    if (flags.compare && command[0] == NULL)
        cli_misuse("--compare needs a command after --");
    program.timeout = (uint64_t)(seconds * G_USEC_PER_SEC);
    program.memory =
        cli_number("--memory", flags.memory != NULL ? flags.memory : "2G", 1 << 20, INT64_MAX);
    program.folder = g_dir_make_tmp("impfuzz-XXXXXX", NULL);
    if (program.folder == NULL)
        cli_fail("cannot make a temporary folder in %s", g_get_tmp_dir());
    /* A process that leaves its group still comes back to this one when its parent dies. */
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    cli_catch_interrupt();
    return program;
}

void subject_clear(subject *program)
{
    GDir *folder = g_dir_open(program->folder, 0, NULL);

    process_kill_children();
    for (const char *name; folder != NULL && (name = g_dir_read_name(folder)) != NULL;) {
        char *path = g_build_filename(program->folder, name, NULL);

        g_unlink(path);
        g_free(path);
    }
    g_clear_pointer(&folder, g_dir_close);
    g_rmdir(program->folder);
    g_free(program->folder);
}

/* In the new process. */
static void become(const subject *program, const char *path, elem_octets data)
{
    bool by_name = false;

    if (program->command[0] == NULL) {
        exercise(ELEM_KIND_UNKNOWN, data);
        exit(EXIT_DONE);
    }
    for (char **word = program->command; *word != NULL; word++) {
        GString *text = g_string_new(*word);

        by_name |= g_string_replace(text, "@@", path, 0) > 0;
        *word = g_string_free(text, FALSE);
    }
    dup2(open(by_name ? "/dev/null" : path, O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    execvp(program->command[0], program->command);
    _exit(127);
}

static pid_t spawn(const subject *program, size_t slot, elem_octets data, int output, bool traced,
                   child_work *work, const void *context)
{
    char *path = g_strdup_printf("%s/input-%zu.%s", program->folder, slot, kind_extension(data));
    int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);

    if (fd < 0 || !write_all(fd, data) || close(fd) != 0)
        cli_fail("cannot write %s: %s", path, g_strerror(errno));
    output_flush();

    pid_t pid = fork();

    if (pid == 0) {
        setpgid(0, 0);
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
        (void)signal(SIGPIPE, SIG_DFL);
        (void)signal(SIGXFSZ, SIG_DFL);
        dup2(output, STDOUT_FILENO);
        dup2(output, STDERR_FILENO);
        if (traced)
            ptrace(PTRACE_TRACEME, 0, NULL, NULL);
        if (work != NULL) {
            work(context);
            exit(EXIT_DONE);
        }
        become(program, path, data);
    }
    if (pid < 0)
        cli_fail("cannot start a process: %s", g_strerror(errno));
    setpgid(pid, pid);
    g_free(path);
    return pid;
}

void child_start(child *run, const subject *program, size_t slot, elem_octets data,
                 child_work *work, const void *context)
{
    int ends[2];
    gint64 now = g_get_monotonic_time();

    if (pipe2(ends, O_CLOEXEC) != 0 || fcntl(ends[0], F_SETFL, O_NONBLOCK) != 0)
        cli_fail("cannot make a pipe: %s", g_strerror(errno));
    child_clear(run);
    run->pid = spawn(program, slot, data, ends[1], false, work, context);
    close(ends[1]);
    run->output = ends[0];
    run->exit_fd = (int)syscall(SYS_pidfd_open, run->pid, 0);
    run->deadline = now + (gint64)program->timeout * (work != NULL ? BATCH_PATIENCE : 1);
    run->next_weighing = now + WEIGHING_MS * G_TIME_SPAN_MILLISECOND;
    run->text = g_string_new(NULL);
}

/* Reads what a pipe can hold, so that endless output does not stop the clock. */
static void read_output(child *run)
{
    char buffer[1 << 16];
    ssize_t size = run->output >= 0 ? read(run->output, buffer, sizeof buffer) : -1;

    if (size == 0) {
        close(run->output);
        run->output = -1;
    }
    g_string_append_len(run->text, buffer, MAX(size, 0));
    if (run->text->len > 2 * (size_t)KEPT_OUTPUT)
        g_string_erase(run->text, KEPT_OUTPUT, (gssize)run->text->len - 2 * (gssize)KEPT_OUTPUT);
}

static void reap(child *run, ending end)
{
    kill(-run->pid, SIGKILL);
    kill(run->pid, SIGKILL);
    while (waitpid(run->pid, &run->status, 0) < 0 && errno == EINTR)
        continue;
    while (waitpid(-run->pid, NULL, 0) > 0)
        continue;
    read_output(run);
    close(run->output);
    close(run->exit_fd);
    run->pid = 0;
    run->end = end;
}

static bool has_ended(child *run, const subject *program, gint64 now)
{
    siginfo_t info = {0};

    read_output(run);
    if (waitid(P_PID, (id_t)run->pid, &info, WEXITED | WNOHANG | WNOWAIT) == 0 &&
        info.si_pid != 0) {
        reap(run, ENDED_BY_ITSELF);
    } else if (now > run->deadline) {
        reap(run, ENDED_BY_TIMEOUT);
    } else if (now > run->next_weighing) {
        run->next_weighing = now + WEIGHING_MS * G_TIME_SPAN_MILLISECOND;
        if (process_resident_size(run->pid) > program->memory)
            reap(run, ENDED_BY_MEMORY);
    }
    return run->pid == 0;
}

size_t child_wait(child *runs, size_t count, const subject *program)
{
    struct pollfd *fds = g_new(struct pollfd, 2 * count);
    int patience = WEIGHING_MS;

    for (size_t i = 0; i < count; i++) {
        fds[2 * i] = (struct pollfd){runs[i].pid != 0 ? runs[i].output : -1, POLLIN, 0};
        fds[2 * i + 1] = (struct pollfd){runs[i].pid != 0 ? runs[i].exit_fd : -1, POLLIN, 0};
        if (runs[i].pid != 0 && runs[i].exit_fd < 0)
            patience = 1;
    }
    poll(fds, 2 * count, patience);
    g_free(fds);
    for (size_t i = 0; i < count; i++) {
        if (runs[i].pid != 0 && has_ended(&runs[i], program, g_get_monotonic_time()))
            return i;
    }
    return count;
}

void child_clear(child *run)
{
    if (run->pid != 0)
        reap(run, ENDED_BY_ITSELF);
    g_clear_pointer(&run->text, buffer_free);
}

char *child_locate(const subject *program, elem_octets data, int signal_number)
{
    int null = open("/dev/null", O_WRONLY | O_CLOEXEC);
    child run = {.pid = spawn(program, SIZE_MAX, data, null, true, NULL, NULL),
                 .output = -1,
                 .exit_fd = -1,
                 .text = g_string_new(NULL)};
    gint64 deadline = g_get_monotonic_time() + (gint64)program->timeout;
    char *site = NULL;

    close(null);
    while (g_get_monotonic_time() < deadline && !cli_interrupted()) {
        siginfo_t info = {0};

        if (waitid(P_PID, (id_t)run.pid, &info, WEXITED | WSTOPPED | WNOHANG | WNOWAIT) != 0 ||
            (info.si_pid != 0 && info.si_code != CLD_TRAPPED))
            break;
        if (info.si_pid == 0) {
            g_usleep(200);
            continue;
        }
        waitpid(run.pid, NULL, 0);
        if (info.si_status == signal_number &&
            ptrace(PTRACE_GETSIGINFO, run.pid, NULL, &info) == 0) {
            site = process_fault_site(run.pid, (uintptr_t)info.si_addr);
            break;
        }
        ptrace(PTRACE_CONT, run.pid, NULL,
               GINT_TO_POINTER(info.si_status == SIGTRAP ? 0 : info.si_status));
    }
    child_clear(&run);
    return site;
}
