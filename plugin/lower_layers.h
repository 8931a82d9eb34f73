/* What a dissector above TCP or UDP can learn of the layers below it, with or without a tree. */
#ifndef PLUGIN_LOWER_LAYERS_H
#define PLUGIN_LOWER_LAYERS_H

#include "wireshark_api.h"

uint64_t hash_address(uint64_t seed, const address *where);

/* Whether the protocol with this filter name has called the present dissector. */
bool is_called_by(const packet_info *pinfo, const char *protocol);

/* How often `protocol` has asked this before, about the frame that is being dissected. */
uint32_t count_call(packet_info *pinfo, int protocol);

/* The buffer that has the innermost IP header, and where in it; or NULL. */
tvbuff_t *find_ip_header(const packet_info *pinfo, size_t *offset);

/* The data of the TCP segment behind that header, or NULL. */
tvbuff_t *find_tcp_data(const packet_info *pinfo);

/* Whether the name of one of a frame's buffers begins so. */
bool source_is_named(const struct data_source *source, const char *start);

#endif
