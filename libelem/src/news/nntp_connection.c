#include "news/nntp_connection.h"

static const char connection_kind;

static uint64_t key_of(const elem_stream *stream)
{
    return past_key(&connection_kind,
                    hash_number(stream->tracker->decoder->seed, stream->connection));
}

nntp_connection nntp_connection_of(const elem_stream *stream)
{
    const nntp_connection *known = archive_find(&stream->tracker->past, key_of(stream));

    return known != NULL ? *known : (nntp_connection){0};
}

void nntp_connection_set(const elem_stream *stream, nntp_connection known)
{
    if (stream->connection == 0)
        return;

    nntp_connection *record = archive_change(&stream->tracker->past, key_of(stream));

    if (record == NULL)
        record = archive_add(&stream->tracker->past, key_of(stream), sizeof *record);
    *record = known;
}

static uint64_t key_of_request(const elem_stream *stream, const nntp_line *line,
                               elem_octets argument)
{
    if (line->switch_name != NULL)
        argument = octets_of_string(line->switch_name);
    while (argument.size > 1 && argument.data[0] == '0')
        argument = octets_from(argument, 1);
    return hash_number(hash_octets(key_of(stream), argument), line->carrier);
}

/* A record counts the requests of one name, since several may be under way. */
void nntp_note_request(const elem_stream *stream, const nntp_line *command)
{
    archive *past = &stream->tracker->past;
    nntp_connection known = nntp_connection_of(stream);
    uint64_t key =
        key_of_request(stream, command, command->id.size > 0 ? command->id : command->number);

    if (stream->connection == 0)
        return;
    known.has_requests = true;
    nntp_connection_set(stream, known);

    uint64_t *count = archive_change(past, key);

    if (count != NULL)
        ++*count;
    else
        *(uint64_t *)archive_add(past, key, sizeof *count) = 1;
}

bool nntp_take_request(const elem_stream *stream, const nntp_line *reply)
{
    /* A command without an argument asks for the current article. */
    const elem_octets names[] = {reply->id, reply->number, NO_OCTETS};

    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        uint64_t *count =
            archive_change(&stream->tracker->past, key_of_request(stream, reply, names[i]));

        if (count != NULL && *count > 0) {
            --*count;
            return true;
        }
    }
    return false;
}
