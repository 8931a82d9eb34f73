/* The fields of military messages (RFC 6477). A header's field has the header's name as its label.
 */
#ifndef MMHS_FIELDS_H
#define MMHS_FIELDS_H

#include "report/vocabulary.h"

/* clang-format off */
#define MMHS_FIELDS(F, N, D, L) \
    F(mmhs_protocol, "mmhs", "Military Message Headers", PROTOCOL, 0) \
    N(mmhs_precedence, "mmhs.precedence", "MMHS-Primary-Precedence", 0, mmhs_precedences) \
    N(mmhs_copy_precedence, "mmhs.copy_precedence", "MMHS-Copy-Precedence", 0, mmhs_precedences) \
    N(mmhs_type, "mmhs.message_type", "MMHS-Message-Type", 0, mmhs_types) \
    F(mmhs_type_identifier, "mmhs.message_type_identifier", "Identifier of the type", STRING, 0) \
    F(mmhs_sic, "mmhs.sic", "MMHS-Subject-Indicator-Codes", STRING, REPEATS) \
    F(mmhs_authorisation, "mmhs.authorisation_time", "MMHS-Extended-Authorisation-Info", TIME, 0) \
    F(mmhs_exempted, "mmhs.exempted_address", "MMHS-Exempted-Address", STRING, REPEATS) \
    F(mmhs_handling, "mmhs.handling_instruction", "MMHS-Handling-Instructions", STRING, REPEATS) \
    F(mmhs_instruction, "mmhs.message_instruction", "MMHS-Message-Instructions", STRING, REPEATS) \
    F(mmhs_codress, "mmhs.codress", "MMHS-Codress-Message-Indicator", UINT, 0) \
    F(mmhs_reference, "mmhs.originator_reference", "MMHS-Originator-Reference", STRING, 0) \
    F(mmhs_other_to, "mmhs.other_to", "MMHS-Other-Recipients-Indicator-To", STRING, REPEATS) \
    F(mmhs_other_cc, "mmhs.other_cc", "MMHS-Other-Recipients-Indicator-CC", STRING, REPEATS) \
    F(mmhs_acp127, "mmhs.acp127_identifier", "MMHS-Acp127-Message-Identifier", STRING, 0) \
    F(mmhs_plad, "mmhs.originator_plad", "MMHS-Originator-PLAD", STRING, 0) \
    F(mmhs_unparsed, "mmhs.unparsed", "Header that was not understood", STRING, REPEATS) \
    D(mmhs_bad_header, "mmhs.bad_header", "A military header that breaks its grammar", WARNING, "RFC 6477 4") \
    D(mmhs_bad_extension, "mmhs.bad_extension", "A military heading extension of the wrong form", WARNING, "RFC 6477 6")
/* clang-format on */

VOCABULARY_DECLARE(MMHS_FIELDS, VOCABULARY_MMHS);

enum {
    PRECEDENCE_DEFERRED,
    PRECEDENCE_ROUTINE,
    PRECEDENCE_PRIORITY,
    PRECEDENCE_IMMEDIATE,
    PRECEDENCE_FLASH,
    PRECEDENCE_OVERRIDE
};

extern const vocabulary mmhs_vocabulary;
extern const elem_value_name mmhs_precedences[];
extern const elem_value_name mmhs_types[];

#endif
