#include "mixer/keywords.h"

#include <stddef.h>

const char *const information_types[] = {"Undefined", "Telex",   "IA5-Text", "G3-Fax",
                                         "TIF0",      "Teletex", "Videotex", "Voice",
                                         "SFD",       "TIF1",    NULL};
const char *const priorities[] = {"normal", "non-urgent", "urgent", NULL};
const char *const importances[] = {"low", "normal", "high", NULL};
const char *const sensitivities[] = {"Personal", "Private", "Company-Confidential", NULL};
const char *const autosubmissions[] = {"not-auto-submitted", "auto-generated", "auto-replied",
                                       "auto-forwarded", NULL};
const char *const prohibitions[] = {"Allowed", "Prohibited", NULL};
const char *const discard_reasons[] = {"Expired", "Obsoleted", "User Subscription Terminated",
                                       "IPM Deleted", NULL};
const char *const acknowledgement_modes[] = {"Manually", "Automatically", NULL};

const char *const message_types[] = {"Delivery Report", "InterPersonal Notification",
                                     "Multiple Part", NULL};
const char *const trace_actions[] = {"Redirected", "Expanded", "Relayed", "Rerouted", NULL};
const char *const report_actions[] = {"failed",  "delayed",  "delivered",
                                      "relayed", "expanded", NULL};

const char *const file_dates[] = {"creation-date", "modification-date", "read-date", NULL};

const char *const ipn_phrases[IPN_PHRASES] = {
    [IPN_TO] = "Your message to:",
    [IPN_RECEIVED] = "was received at",
    [IPN_GENERATED] = "This notification was generated",
    [IPN_EXTRA] = "The following extra information was given:",
    [IPN_DISCARDED] = "was discarded for the following reason:",
    [IPN_FORWARDED] = "was automatically forwarded.",
    [IPN_COMMENT] = "The following comment was made:",
    [IPN_CONVERTED] = "The following information types were converted:",
    [IPN_NOT_RETURNED] = "The Original Message is not available",
    [IPN_RETURNED] = "The Original Message follows:",
};
