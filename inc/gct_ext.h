/* Calls that only this libgctlib has. Find them with dlsym to stay able to run on another. */
#ifndef GCT_INC_GCT_EXT_H
#define GCT_INC_GCT_EXT_H

#include "msg.h"

#ifdef __cplusplus
extern "C" {
#endif

/* GCT_receive with a limit on the wait. On expiry it gives null, with errno ETIMEDOUT. */
HDR* GCTX_receive_within(unsigned int module_id, unsigned int milliseconds);

/* How many messages have ever been received from the queue that this module's messages go to,
 * modulo 2^32. A count that stands still while messages wait shows a reader that has stopped. */
u32 GCTX_received_msgs(unsigned int module_id);

/* 1 if messages for the two modules reach one queue, as by REDIRECT or DEFAULT_MODULE. */
int GCTX_same_queue(unsigned int module_id, unsigned int other_id);

/* The number of messages in a pool, free or not; and how many are in use. */
u32 GCTX_partition_size(unsigned int partition);
u32 GCTX_partition_allocated(unsigned int partition);

/* Lends a module id with a queue to a tool that system.txt does not list. The id is one of 0xf0 to
 * 0xf7 that system.txt does not use, and stays this process's until it is returned or the process
 * ends. Gives -1 if no id is free. */
int GCTX_borrow_module(void);
int GCTX_return_module(unsigned int module_id);

/* 1 while either pool is congested. */
int GCTX_congested(void);

/* Only checks that the module has a queue. getm treats all senders alike. */
int GCTX_guard_queue(unsigned int module_id);

/* Memory that belongs to a module. It starts as zeros, and lasts as long as the environment. */
#define GCTX_MODULE_MEMORY_SIZE 32
u8* GCTX_module_memory(unsigned int module_id);

/* Why this thread's last failed call failed, in words. Valid until its next call. */
const char* GCTX_last_error(void);

#ifdef __cplusplus
}
#endif

#endif
