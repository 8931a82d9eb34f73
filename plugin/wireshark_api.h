/* Wireshark's headers, as Debian ships them: without config.h. */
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

#endif
