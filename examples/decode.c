/*
 * Prints a line for each message and each diagnostic in up to a mebibyte of standard input.
 *
 *     cc decode.c $(pkg-config --cflags --libs elem) -o decode
 */
#include <elem/decode.h>

#include <stdio.h>

static void print_event(const elem_event *event, void *context)
{
    int *errors = context;

    if (event->kind == ELEM_EVENT_OPEN && (event->field->flags & ELEM_FIELD_MESSAGE) != 0) {
        printf("%s\n", event->text);
    } else if (event->kind == ELEM_EVENT_ITEM && event->field->type == ELEM_TYPE_DIAGNOSTIC) {
        printf("offset %zu: %s: %s\n", event->offset, event->field->name, event->text);
        *errors += event->field->severity == ELEM_SEVERITY_ERROR;
    }
}

int main(void)
{
    static uint8_t data[1 << 20];
    size_t size = fread(data, 1, sizeof data, stdin);

    if (ferror(stdin) || getchar() != EOF) {
        (void)fputs("decode: the input cannot be read, or is larger than a mebibyte\n", stderr);
        return 2;
    }

    int errors = 0;
    elem_decoder *decoder = elem_decoder_new(print_event, &errors);
    bool known = elem_decode(decoder, elem_detect(data, size), data, size);

    elem_decoder_free(decoder);
    if (!known)
        (void)fputs("decode: cannot tell what kind of input this is\n", stderr);
    return known ? errors > 0 : 2;
}
