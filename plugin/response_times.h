/* The Service Response Time tables: -z imp,srt and -z mule,srt. */
#ifndef PLUGIN_RESPONSE_TIMES_H
#define PLUGIN_RESPONSE_TIMES_H

/* Call it after statistics_register. */
void response_times_register(void);

#endif
