/* Wireshark's headers, as Debian ships them: without config.h. All that differs from 4.0 to 4.6 is
 * here. */
#ifndef PLUGIN_WIRESHARK_API_H
#define PLUGIN_WIRESHARK_API_H

#define HAVE_SSIZE_T 1

#include <wireshark.h>

#include <epan/conversation.h>
#include <epan/dissectors/packet-tcp.h>
#include <epan/exceptions.h>
#include <epan/expert.h>
#include <epan/export_object.h>
#include <epan/packet.h>
#include <epan/prefs.h>
#include <epan/proto_data.h>
#include <epan/show_exception.h>
#include <epan/stats_tree.h>
#include <epan/tap.h>
#include <ws_version.h>

#define WIRESHARK_SINCE(major, minor) \
    (WIRESHARK_VERSION_MAJOR * 100 + WIRESHARK_VERSION_MINOR >= (major)*100 + (minor))

#if WIRESHARK_SINCE(4, 4)
#include <wsutil/plugins.h>
typedef bool heuristic_answer;
#define PLUGIN_KINDS WS_PLUGIN_DESC_DISSECTOR
#else
typedef gboolean heuristic_answer;
#define PLUGIN_KINDS 0 /* nothing asks */
#endif

#if !WIRESHARK_SINCE(4, 6)
#define get_data_source_description get_data_source_name
#endif

#endif
