/* libosmo-sigtran in this process, as point code 200 with one user. Its MTP is the caller. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum peer_event {
    peer_message,
    peer_unitdata,
    peer_connect,
    peer_confirm,
    peer_data,
    peer_disconnect
};

/* For peer_message the data is an SCCP message for point code 100; otherwise user data. */
typedef void peer_listener(void* context, enum peer_event event, uint32_t connection,
                           const uint8_t* data, size_t size);

/* The first call starts the library, with subsystem 6. */
void peer_listen(peer_listener* listener, void* context);

/* An SCCP message from point code 100. */
void peer_receive(const uint8_t* message, size_t size);

/* To subsystem 8 at point code 100. The global titles are E.164 digits. */
void peer_send_unitdata(const char* called, const char* calling, const uint8_t* data, size_t size);
void peer_send_connect(uint32_t connection, const uint8_t* data, size_t size);
void peer_send_accept(uint32_t connection, const uint8_t* data, size_t size);
void peer_send_data(uint32_t connection, const uint8_t* data, size_t size);
void peer_send_disconnect(uint32_t connection, const uint8_t* data, size_t size);

#ifdef __cplusplus
}
#endif
