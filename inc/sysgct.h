/* Passing messages between modules. Any thread may make any of these calls. */
#ifndef GCT_INC_SYSGCT_H
#define GCT_INC_SYSGCT_H

#include "msg.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Queues h for the module, whatever h->dst says, and never blocks. Gives 0; after any other result
 * the caller still holds the message. */
int GCT_send(unsigned int module_id, HDR* h);

/* Waits for the module's next message. Null means that a signal handler ran (errno is EINTR), that
 * the environment has stopped (ESHUTDOWN) or is absent, or that the module is not LOCAL. */
HDR* GCT_receive(unsigned int module_id);

/* The module's next message, or null at once. */
HDR* GCT_grab(unsigned int module_id);

/* The instance travels with the message, outside its header. */
int GCT_set_instance(unsigned int instance, HDR* h);
unsigned int GCT_get_instance(HDR* h);

/* Gives 0 if the environment is running. Optional: every call joins it when needed. */
int GCT_link(void);

/* Gives 0. The process stays joined until it exits, as other threads may hold messages. */
int GCT_unlink(void);

/* Non-zero while a pool is congested. Partition 0 is the standard pool and 1 the long one. */
int GCT_cong_status(unsigned int partition);
int GCT_partition_congestion(int partition);

/* How many messages wait where a send to this module would go; -1 if it would fail. */
int GCT_pending_msgs(unsigned int module_id);

/* Milliseconds on a clock that never goes back. */
unsigned long GCT_get_time(void);

/* Writes one character to standard output. Gives 0 on success. */
int GCT_cput(char c);

#ifdef __cplusplus
}
#endif

#endif
