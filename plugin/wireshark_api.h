/* Wireshark's headers, as Debian ships them: without config.h. All that differs from 4.0 to 4.6 is
 * here. */
#ifndef PLUGIN_WIRESHARK_API_H
#define PLUGIN_WIRESHARK_API_H

#define HAVE_SSIZE_T 1

#include <wireshark.h>

#include <epan/conversation.h>
#include <epan/conversation_filter.h>
#include <epan/dissectors/packet-tcp.h>
#include <epan/dissectors/packet-tls.h>
#include <epan/exceptions.h>
#include <epan/expert.h>
#include <epan/export_object.h>
#include <epan/packet.h>
#include <epan/prefs.h>
#include <epan/proto_data.h>
#include <epan/show_exception.h>
#include <epan/srt_table.h>
#include <epan/stats_tree.h>
#include <epan/tap.h>
#include <ws_version.h>

#define WIRESHARK_SINCE(major, minor) \
    (WIRESHARK_VERSION_MAJOR * 100 + WIRESHARK_VERSION_MINOR >= (major)*100 + (minor))

#if WIRESHARK_SINCE(4, 2)
#define CONVERSATION_CONTEXT , void *context _U_
#define add_conversation_filter(...) register_conversation_filter(__VA_ARGS__, NULL)
#else
#define CONVERSATION_CONTEXT
#define add_conversation_filter register_conversation_filter
#endif

#if WIRESHARK_SINCE(4, 4)
#include <wiretap/wtap.h>
#include <wsutil/plugins.h>
typedef bool epan_bool;
#define PLUGIN_KINDS WS_PLUGIN_DESC_DISSECTOR
#else
typedef gboolean epan_bool;
#define PLUGIN_KINDS 0 /* nothing asks */
#endif

#if !WIRESHARK_SINCE(4, 6)
#define get_data_source_description get_data_source_name
#endif

#endif
