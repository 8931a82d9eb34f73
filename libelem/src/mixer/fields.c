#include "mixer/fields.h"

/* The numbers are those of X.411. */

const elem_value_name mixer_content_types[] = {
    {0, "Unidentified"},
    {1, "External"},
    {2, "P2-1984"},
    {22, "P2-1988"},
    {35, "EDI"},
    {40, "Voice"},
    {0},
};

const elem_value_name mixer_user_types[] = {
    {0, "Public"}, {1, "Private"},
    {2, "MS"},     {3, "DL"},
    {4, "PDAU"},   {5, "Physical-Recipient"},
    {6, "Other"},  {0},
};

const elem_value_name mixer_reasons[] = {
    {0, "Transfer-Failure"},
    {1, "Unable-To-Transfer"},
    {2, "Conversion-Not-Performed"},
    {3, "Physical-Rendition-Not-Performed"},
    {4, "Physical-Delivery-Not-Performed"},
    {5, "Restricted-Delivery"},
    {6, "Directory-Operation-Unsuccessful"},
    {7, "Deferred-Delivery-Not-Performed"},
    {8, "Transfer-Failure-For-Security-Reason"},
    {0},
};

const elem_value_name mixer_diagnostics[] = {
    {0, "Unrecognised-ORName"},
    {1, "Ambiguous-ORName"},
    {2, "MTS-Congestion"},
    {3, "Loop-Detected"},
    {4, "Recipient-Unavailable"},
    {5, "Maximum-Time-Expired"},
    {6, "Encoded-Information-Types-Unsupported"},
    {7, "Content-Too-Long"},
    {8, "Conversion-Impractical"},
    {9, "Implicit-Conversion-Prohibited"},
    {10, "Implicit-Conversion-Not-Subscribed"},
    {11, "Invalid-Arguments"},
    {12, "Content-Syntax-Error"},
    {13, "Size-Constraint-Violation"},
    {14, "Protocol-Violation"},
    {15, "Content-Type-Not-Supported"},
    {16, "Too-Many-Recipients"},
    {17, "No-Bilateral-Agreement"},
    {18, "Unsupported-Critical-Function"},
    {19, "Conversion-With-Loss-Prohibited"},
    {20, "Line-Too-Long"},
    {21, "Page-Split"},
    {22, "Pictorial-Symbol-Loss"},
    {23, "Punctuation-Symbol-Loss"},
    {24, "Alphabetic-Character-Loss"},
    {25, "Multiple-Information-Loss"},
    {26, "Recipient-Reassignment-Prohibited"},
    {27, "Redirection-Loop-Detected"},
    {28, "DL-Expansion-Prohibited"},
    {29, "No-DL-Submit-Permission"},
    {30, "DL-Expansion-Failure"},
    {31, "Physical-Rendition-Attributes-Not-Supported"},
    {32, "Physical-Delivery-Address-Incorrect"},
    {33, "Physical-Delivery-Office-Incorrect-Or-Invalid"},
    {34, "Physical-Delivery-Address-Incomplete"},
    {35, "Recipient-Unknown"},
    {36, "Recipient-Deceased"},
    {37, "Organization-Expired"},
    {38, "Recipient-Refused-To-Accept"},
    {39, "Recipient-Did-Not-Claim"},
    {40, "Recipient-Changed-Address-Permanently"},
    {41, "Recipient-Changed-Address-Temporarily"},
    {42, "Recipient-Changed-Temporary-Address"},
    {43, "New-Address-Unknown"},
    {44, "Recipient-Did-Not-Want-Forwarding"},
    {45, "Originator-Prohibited-Forwarding"},
    {46, "Secure-Messaging-Error"},
    {47, "Unable-To-Downgrade"},
    {48, "Unable-To-Complete-Transfer"},
    {49, "Transfer-Attempts-Limit-Reached"},
    {0},
};

VOCABULARY_DEFINE(MIXER_FIELDS, mixer_vocabulary);
