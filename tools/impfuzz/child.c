#include "impfuzz/child.h"

#include "base/lines.h"
#include "base/text.h"
#include "impfuzz/corpus.h"
#include "impfuzz/mutate/exercise.h"
#include "impfuzz/process.h"
#include "lib/cli/cli.h"
#include "lib/cli/output.h"
#include "lib/cli/system.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    KEPT_OUTPUT = 8 << 20,  /* of a stream, at each end */
    KEPT_VALUE = 128 << 20, /* the same, where a value is printed */
    SHOWN_OUTPUT = 1 << 15, /* the same, in a transcript */
    SHOWN_LINES = 20,
    SHOWN_COLUMNS = 300,
    WEIGHING_MS = 20,
    LAST_READS = 16 /* empty the largest pipe that Linux gives a user */
};

/* Returns 0 in the new process. */
static pid_t fork_apart(int output, int errors)
{
    output_flush();

    pid_t pid = fork();

    if (pid < 0)
        cli_fail("cannot start a process: %s", g_strerror(errno));
    setpgid(pid, pid);
    if (pid == 0) {
        system_end_with_parent();
        setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
        (void)signal(SIGPIPE, SIG_DFL);
        (void)signal(SIGXFSZ, SIG_DFL);
        dup2(output, STDOUT_FILENO);
        dup2(errors, STDERR_FILENO);
    }
    return pid;
}

/* In the new process. */
static _Noreturn void execute(char **command, const char *path)
{
    bool by_name = false;

    for (char **word = command; *word != NULL; word++) {
        GString *text = g_string_new(*word);

        by_name |= g_string_replace(text, "@@", path, 0) > 0;
        *word = g_string_free(text, FALSE);
    }
    dup2(open(by_name ? "/dev/null" : path, O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    if (command[0] != NULL) {
        execvp(command[0], command);
        g_printerr("cannot run %s: %s\n", command[0], g_strerror(errno));
    }
    _exit(127);
}

static pid_t spawn(const subject *program, size_t slot, elem_octets data, int output, int errors,
                   bool traced)
{
    char *path = g_strdup_printf("%s/input-%zu.%s", subject_folder(), slot, kind_extension(data));
    int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);

    if (fd < 0 || !write_all(fd, data) || close(fd) != 0)
        cli_fail("cannot write %s: %s", path, g_strerror(errno));

    pid_t pid = fork_apart(output, errors);

    if (pid == 0) {
        if (traced)
            system_trace_me();
        if (subject_has_command(program))
            execute(program->command, path);
        exercise(ELEM_KIND_UNKNOWN, data);
        exit(EXIT_DONE);
    }
    g_free(path);
    return pid;
}

/* Returns the end that is written to. */
static int open_stream(child_stream *stream, size_t kept)
{
    int ends[2];

    if (!system_pipe(ends))
        cli_fail("cannot make a pipe: %s", g_strerror(errno));
    *stream = (child_stream){ends[0], g_string_new(NULL), kept};
    return ends[1];
}

static void begin_watching(child *run, pid_t pid, gint64 deadline)
{
    run->pid = pid;
    run->exit_fd = system_watch_exit(pid);
    run->deadline = deadline;
    run->next_weighing = g_get_monotonic_time() + WEIGHING_MS * G_TIME_SPAN_MILLISECOND;
}

void child_start(child *run, const subject *program, const child_task *task)
{
    child_clear(run);

    int output = open_stream(&run->output, program->prints_values ? KEPT_VALUE : KEPT_OUTPUT);
    int errors = open_stream(&run->errors, KEPT_OUTPUT);
    pid_t pid = task->work != NULL ? fork_apart(output, errors)
                                   : spawn(program, task->slot, task->data, output, errors, false);

    if (pid == 0 && task->work != NULL) {
        task->work(task->context);
        exit(EXIT_DONE);
    }
    close(output);
    close(errors);
    begin_watching(run, pid,
                   g_get_monotonic_time() +
                       (gint64)program->timeout * (task->is_long ? LONG_RUN_FACTOR : 1));
}

/* It writes to a file, since a pipe that is full would stop it while impfuzz waits for a reply. */
void child_start_server(child *run, const subject *program)
{
    int ends[2];

    if (!system_log(ends))
        cli_fail("cannot make a file for the server's output: %s", g_strerror(errno));
    child_clear(run);
    run->output = (child_stream){-1, g_string_new(NULL), 0};
    run->errors = (child_stream){ends[0], g_string_new(NULL), KEPT_OUTPUT};
    run->is_server = true;

    pid_t pid = fork_apart(ends[1], ends[1]);

    if (pid == 0) {
        /* Otherwise Python holds back what it prints to a file. */
        g_setenv("PYTHONUNBUFFERED", "1", FALSE);
        execute(program->command, "/dev/null");
    }
    close(ends[1]);
    begin_watching(run, pid, INT64_MAX);
}

/* Reads one piece, so that endless output does not stop the clock. False if there is none. */
static bool read_stream(child *run, child_stream *stream)
{
    char buffer[1 << 16];
    ssize_t size = stream->fd >= 0 ? read(stream->fd, buffer, sizeof buffer) : -1;

    if (size == 0 && !run->is_server) {
        close(stream->fd);
        stream->fd = -1;
    }
    if (size <= 0)
        return false;
    g_string_append_len(stream->text, buffer, size);
    if (stream->text->len > 3 * stream->kept) {
        g_string_erase(stream->text, (gssize)stream->kept,
                       (gssize)(stream->text->len - 2 * stream->kept));
        run->is_cut = true;
    }
    return true;
}

static void read_output(child *run)
{
    read_stream(run, &run->output);
    if (!run->is_server) {
        read_stream(run, &run->errors);
        return;
    }

    off_t end = lseek(run->errors.fd, 0, SEEK_CUR);
    struct stat file = {0};

    fstat(run->errors.fd, &file);
    while (end < file.st_size && read_stream(run, &run->errors))
        end = lseek(run->errors.fd, 0, SEEK_CUR);
    system_log_discard(run->errors.fd, end);
}

static void reap(child *run, ending end)
{
    kill(-run->pid, SIGKILL);
    kill(run->pid, SIGKILL);
    while (waitpid(run->pid, &run->status, 0) < 0 && errno == EINTR)
        continue;
    while (waitpid(-run->pid, NULL, 0) > 0)
        continue;
    for (int i = 0; i < LAST_READS; i++)
        read_output(run);
    close(run->output.fd);
    close(run->errors.fd);
    close(run->exit_fd);
    run->pid = 0;
    run->end = end;
}

bool child_has_ended(child *run, const subject *program)
{
    gint64 now = g_get_monotonic_time();
    siginfo_t info = {0};

    if (run->pid == 0)
        return true;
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
    struct pollfd *fds = g_new(struct pollfd, 3 * count);
    int patience = WEIGHING_MS;

    for (size_t i = 0; i < count; i++) {
        const int watched[] = {runs[i].output.fd, runs[i].errors.fd, runs[i].exit_fd};

        for (size_t j = 0; j < 3; j++)
            fds[3 * i + j] = (struct pollfd){runs[i].pid != 0 ? watched[j] : -1, POLLIN, 0};
        if (runs[i].pid != 0 && runs[i].exit_fd < 0)
            patience = 1;
    }
    poll(fds, 3 * count, patience);
    g_free(fds);
    for (size_t i = 0; i < count; i++) {
        if (runs[i].pid != 0 && child_has_ended(&runs[i], program))
            return i;
    }
    return count;
}

void child_clear(child *run)
{
    if (run->pid != 0)
        reap(run, ENDED_BY_ITSELF);
    buffer_free(run->output.text);
    buffer_free(run->errors.text);
    *run = (child){0};
}

bool child_accepted(const child *run)
{
    return run->end == ENDED_BY_ITSELF && run->status == 0;
}

static void append_ends(GString *out, const GString *text)
{
    elem_octets all = octets_of_buffer(text);

    if (all.size > 2 * (size_t)SHOWN_OUTPUT) {
        append_octets(out, octets_at(all, (span){0, SHOWN_OUTPUT}));
        append_string(out, "\n[...]\n");
        all = octets_from(all, all.size - SHOWN_OUTPUT);
    }
    append_octets(out, all);
    if (all.size > 0 && all.data[all.size - 1] != '\n')
        g_string_append_c(out, '\n');
}

GString *child_transcript(const child *run)
{
    GString *both = g_string_new(NULL);

    if (run->output.text != NULL) {
        append_ends(both, run->output.text);
        append_ends(both, run->errors.text);
    }
    return both;
}

void transcript_show(const GString *transcript)
{
    elem_octets all = octets_of_buffer(transcript);
    GString *shown = g_string_new(NULL);
    size_t lines = 0;

    for (size_t offset = 0; offset < all.size; offset = text_line_at(all, offset).next)
        lines++;
    for (size_t offset = 0; offset < all.size; offset = text_line_at(all, offset).next) {
        if (lines-- > SHOWN_LINES)
            continue;
        text_abridge(append_string(shown, "    "),
                     octets_at(all, text_line_at(all, offset).content), TEXT_DISPLAY,
                     SHOWN_COLUMNS);
        g_string_append_c(shown, '\n');
    }
    output_aside(append_string(shown, all.size == 0 ? "    (no output)\n" : ""));
    buffer_free(shown);
}

char *child_locate(const subject *program, elem_octets data, int signal_number)
{
    int null = open("/dev/null", O_WRONLY | O_CLOEXEC);
    child run = {.pid = spawn(program, SIZE_MAX, data, null, null, true),
                 .output = {-1, g_string_new(NULL), 0},
                 .errors = {-1, g_string_new(NULL), 0},
                 .exit_fd = -1};
    gint64 deadline = g_get_monotonic_time() + (gint64)program->timeout;
    char *site = NULL;

    close(null);
    while (g_get_monotonic_time() < deadline && !cli_interrupted()) {
        siginfo_t info = {0};
        uintptr_t address;

        if (waitid(P_PID, (id_t)run.pid, &info, WEXITED | WSTOPPED | WNOHANG | WNOWAIT) != 0 ||
            (info.si_pid != 0 && info.si_code != CLD_TRAPPED))
            break;
        if (info.si_pid == 0) {
            g_usleep(200);
            continue;
        }
        waitpid(run.pid, NULL, 0);
        if (info.si_status == signal_number && system_fault_address(run.pid, &address)) {
            site = process_fault_site(run.pid, address);
            break;
        }
        system_resume(run.pid, info.si_status == SIGTRAP ? 0 : info.si_status);
    }
    child_clear(&run);
    return site;
}
