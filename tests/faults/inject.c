/*
 * For LD_PRELOAD: makes one system call of a spool or a connection go wrong.
 *
 *   FAULT_SPOOL    calls on other paths are left alone
 *   FAULT_CALL     the function's name, and FAULT_NUMBER which of its calls, from 1
 *   FAULT_KIND     fail, keep-failing, kill or stall. A call on a socket stalls with EAGAIN.
 *   FAULT_TRACE    a file that gets each call's name, with "!" where the fault is
 *   FAULT_RELEASE  a stall lasts until this file is there
 */
#undef _FORTIFY_SOURCE
#undef _FILE_OFFSET_BITS
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static atomic_long calls;

static bool is_set_to(const char *variable, const char *value)
{
    const char *found = getenv(variable);

    return found != NULL && strcmp(found, value) == 0;
}

static void trace(const char *name, bool is_faulty)
{
    long fd =
        syscall(SYS_openat, AT_FDCWD, getenv("FAULT_TRACE"), O_WRONLY | O_APPEND | O_CREAT, 0666);
    char line[32];

    syscall(SYS_write, fd, line, snprintf(line, sizeof line, "%s%s\n", name, is_faulty ? "!" : ""));
    syscall(SYS_close, fd);
}

/* Whether this call fails; if so, errno is set. */
static bool fails(const char *name, int error, bool is_on_socket)
{
    const char *wanted = getenv("FAULT_NUMBER");
    long past =
        wanted != NULL && is_set_to("FAULT_CALL", name) ? ++calls - strtol(wanted, NULL, 10) : -1;
    bool is_faulty = past == 0 || (past > 0 && is_set_to("FAULT_KIND", "keep-failing"));
    bool stalls = is_faulty && is_set_to("FAULT_KIND", "stall");
    int before = errno;

    trace(name, is_faulty);
    if (is_faulty && is_set_to("FAULT_KIND", "kill"))
        kill(getpid(), SIGKILL);
    while (stalls && !is_on_socket &&
           syscall(SYS_faccessat, AT_FDCWD, getenv("FAULT_RELEASE"), F_OK) != 0)
        usleep(5000);
    is_faulty &= !stalls || is_on_socket;
    errno = is_faulty ? (stalls ? EAGAIN : error) : before;
    return is_faulty;
}

static bool is_in_spool(const char *path)
{
    const char *spool = getenv("FAULT_SPOOL");

    return spool != NULL && strncmp(path, spool, strlen(spool)) == 0;
}

static bool is_spool_file(int fd)
{
    char link[32];
    char path[4096] = "";
    int before = errno;

    (void)snprintf(link, sizeof link, "/proc/self/fd/%d", fd);

    bool found = readlink(link, path, sizeof path - 1) > 0 && is_in_spool(path);

    errno = before;
    return found;
}

/* The names are the assembler's, so that the C library's own declarations do not matter. */
#define WRAP(type, name, parameters, arguments, is_faulty, failure) \
    __attribute__((visibility("default"))) type faulty_##name parameters __asm__(#name); \
    type faulty_##name parameters \
    { \
        __typeof__(&faulty_##name) real; \
        *(void **)&real = dlsym(RTLD_NEXT, #name); \
        return (is_faulty) ? (failure) : real arguments; \
    }
#define ON_FILE(type, name, parameters, arguments, applies, error) \
    WRAP(type, name, parameters, arguments, (applies) && fails(#name, error, false), -1)
#define ON_SOCKET(type, name, parameters, arguments, error) \
    WRAP(type, name, parameters, arguments, fails(#name, error, true), -1)

/* NOLINTBEGIN(bugprone-macro-parentheses) */
/* clang-format off */
ON_FILE(int, open, (const char *p, int f, int m), (p, f, m), is_in_spool(p), EMFILE)
ON_FILE(int, open64, (const char *p, int f, int m), (p, f, m), is_in_spool(p), EMFILE)
ON_FILE(int, openat, (int d, const char *p, int f, int m), (d, p, f, m), is_spool_file(d), EMFILE)
ON_FILE(int, openat64, (int d, const char *p, int f, int m), (d, p, f, m), is_spool_file(d), EMFILE)
ON_FILE(ssize_t, read, (int d, void *b, size_t n), (d, b, n), is_spool_file(d), EIO)
ON_FILE(ssize_t, write, (int d, const void *b, size_t n), (d, b, n), is_spool_file(d), ENOSPC)
ON_FILE(int, fsync, (int d), (d), is_spool_file(d), EIO)
ON_FILE(int, flock, (int d, int o), (d, o), is_spool_file(d), ENOLCK)
ON_FILE(int, mkdir, (const char *p, mode_t m), (p, m), is_in_spool(p), ENOSPC)
ON_FILE(int, rename, (const char *p, const char *q), (p, q), is_in_spool(p), EIO)
ON_FILE(int, unlink, (const char *p), (p), is_in_spool(p), EIO)
ON_FILE(int, access, (const char *p, int m), (p, m), is_in_spool(p), EIO)
ON_FILE(int, stat, (const char *p, void *s), (p, s), is_in_spool(p), EIO)
ON_FILE(int, stat64, (const char *p, void *s), (p, s), is_in_spool(p), EIO)
WRAP(DIR *, opendir, (const char *p), (p), is_in_spool(p) && fails("opendir", EMFILE, false), NULL)
WRAP(void *, readdir, (DIR *d), (d), is_spool_file(dirfd(d)) && fails("readdir", EIO, false), NULL)
WRAP(void *, readdir64, (DIR *d), (d), is_spool_file(dirfd(d)) && fails("readdir", EIO, false), NULL)
ON_SOCKET(int, socket, (int f, int t, int p), (f, t, p), EMFILE)
ON_SOCKET(int, bind, (int d, const void *a, unsigned n), (d, a, n), EADDRINUSE)
ON_SOCKET(int, listen, (int d, int n), (d, n), EADDRINUSE)
ON_SOCKET(int, accept, (int d, void *a, void *n), (d, a, n), EMFILE)
ON_SOCKET(int, accept4, (int d, void *a, void *n, int f), (d, a, n, f), EMFILE)
ON_SOCKET(int, connect, (int d, const void *a, unsigned n), (d, a, n), ENETUNREACH)
ON_SOCKET(ssize_t, recv, (int d, void *b, size_t n, int f), (d, b, n, f), ETIMEDOUT)
ON_SOCKET(ssize_t, send, (int d, const void *b, size_t n, int f), (d, b, n, f), ENOBUFS)
ON_SOCKET(int, shutdown, (int d, int h), (d, h), ENOTCONN)
ON_SOCKET(int, ioctl, (int d, unsigned long r, void *a), (d, r, a), EINVAL)
ON_SOCKET(int, getsockname, (int d, void *a, void *n), (d, a, n), ENOBUFS)
ON_SOCKET(int, getpeername, (int d, void *a, void *n), (d, a, n), ENOTCONN)
ON_SOCKET(int, getsockopt, (int d, int l, int o, void *v, void *n), (d, l, o, v, n), ENOBUFS)
ON_SOCKET(int, setsockopt, (int d, int l, int o, const void *v, unsigned n), (d, l, o, v, n), ENOBUFS)
/* clang-format on */
/* NOLINTEND(bugprone-macro-parentheses) */
