/*
 * The entry points of the Wireshark plugin.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "capture_file.h"
#include "content.h"
#include "conversation_filters.h"
#include "dissectors.h"
#include "registry.h"
#include "response_times.h"
#include "statistics.h"
#include "stock_pmul.h"

#define EXPORT __attribute__((visibility("default")))

EXPORT extern const char plugin_version[];
EXPORT extern const int plugin_want_major;
EXPORT extern const int plugin_want_minor;
EXPORT uint32_t plugin_describe(void);
EXPORT void plugin_register(void);

const char plugin_version[] = ELEM_VERSION;
const int plugin_want_major = WIRESHARK_VERSION_MAJOR;
const int plugin_want_minor = WIRESHARK_VERSION_MINOR;

static void register_protocols(void)
{
    registry_register();
    capture_file_register();
    content_register();
    stock_pmul_register();
    statistics_register();
    response_times_register();
    conversation_filters_register();
}

static void register_handoffs(void)
{
    capture_file_handoff();
    imp_dissector_handoff();
    mule_dissector_handoff();
    s5066_dissector_handoff();
    mixer_dissector_handoff();
    p1_dissector_handoff();
    netnews_dissector_handoff();
    content_handoff();
}

uint32_t plugin_describe(void)
{
    return PLUGIN_KINDS;
}

void plugin_register(void)
{
    static const proto_plugin plugin = {register_protocols, register_handoffs};

    proto_register_plugin(&plugin);
}
