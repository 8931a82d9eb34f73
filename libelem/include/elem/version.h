/*
 * The library's version, and the macros that the other headers share.
 *
 * SPDX-License-Identifier: MIT
 */
#ifndef ELEM_VERSION_H
#define ELEM_VERSION_H

#define ELEM_VERSION "0.2.0"

#if defined(__GNUC__)
#define ELEM_API __attribute__((visibility("default")))
#else
#define ELEM_API
#endif

#ifdef __cplusplus
#define ELEM_BEGIN_DECLS extern "C" {
#define ELEM_END_DECLS }
#else
#define ELEM_BEGIN_DECLS
#define ELEM_END_DECLS
#endif

ELEM_BEGIN_DECLS

/* The version of the library that is running, which may be later than ELEM_VERSION. */
ELEM_API const char *elem_version(void);

ELEM_END_DECLS

#endif
