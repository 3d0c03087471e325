/* A class 2 SCCP application, as a server or a client. It needs only inc/ and -lgctlib.
 *
 *   connection_example serve MODULE SCCP
 *       Accepts every connection, and sends back whatever comes on it.
 *   connection_example call MODULE SCCP NODES POINT_CODE
 *       Waits until s7_mgt -i has reported NODES times. Then it connects from subsystem 8 to
 *       subsystem 6 at that ITU point code, has a line sent back, and disconnects.
 *
 * MODULE is its own module id, and SCCP that of its SCCP task.
 */
#include "example.h"

static int send_bare(struct application self, u16 connection, u8 type) {
    return send_primitive(self, connection, &type, &type + 1);
}

static int send_data(struct application self, u16 connection, struct octets data,
                     struct octets more) {
    u8 primitive[1 + 3 + 2 + 255] = {SCPPT_N_DATA_REQ};
    if (data.at == NULL || data.length > 255 || more.length > 1) return -1;
    u8* at =
        more.length == 1 ? put_parameter(primitive + 1, SCPPN_SEGMENTING, more) : primitive + 1;
    return send_primitive(self, connection, primitive, put_parameter(at, SCPPN_USER_DATA, data));
}

/* SCCP picks the id of an incoming connection. Every primitive carries it in its header. */
static int serve(struct application self) {
    MSG* m = NULL;
    while ((m = receive(self, SCP_MSG_RX_IND)) != NULL) {
        const u16 connection = m->hdr.id;
        switch (m->len > 0 ? get_param(m)[0] : 0) {
        case SCPPT_N_CONNECT_IND:
            printf("  server   accepting connection %u\n", connection);
            send_bare(self, connection, SCPPT_N_CONNECT_RESP);
            break;
        case SCPPT_N_DATA_IND:
            send_data(self, connection, parameter(m, SCPPN_USER_DATA),
                      parameter(m, SCPPN_SEGMENTING));
            break;
        case SCPPT_N_DISCONNECT_IND:
            printf("  server   connection %u has ended\n", connection);
            break;
        default: break;
        }
        relm(&m->hdr);
    }
    return 0;
}

/* Gives 0 if the next primitive is of this type, and has this data if any is given. */
static int expect(struct application self, u8 type, struct octets wanted) {
    MSG* m = receive(self, SCP_MSG_RX_IND);
    if (m == NULL) return -1;
    const struct octets data = parameter(m, SCPPN_USER_DATA);
    const struct octets reason = parameter(m, SCPPN_REASON_DISCONNECT);
    if (reason.length == 1) printf("  client   disconnected, for reason %u\n", reason.at[0]);
    const int as_expected = m->len > 0 && get_param(m)[0] == type &&
                            (wanted.length == 0 || (data.length == wanted.length &&
                                                    memcmp(data.at, wanted.at, data.length) == 0));
    relm(&m->hdr);
    return as_expected ? 0 : -1;
}

/* The caller picks the id, from outside the range that is set aside for incoming connections. */
static int call(struct application self, u32 point_code) {
    enum { connection = 1 };
    const u8 called[] = {0x43, (u8)point_code, (u8)(point_code >> 8), 6};
    const u8 calling[] = {0x42, 8};
    const struct octets line = {(const u8*)"hello", 5};
    const struct octets none = {NULL, 0};

    u8 request[32] = {SCPPT_N_CONNECT_REQ};
    u8* end = put_parameter(request + 1, SCPPN_CALLED_ADDR, (struct octets){called, sizeof called});
    end = put_parameter(end, SCPPN_CALLING_ADDR, (struct octets){calling, sizeof calling});
    if (send_primitive(self, connection, request, end) != 0 ||
        expect(self, SCPPT_N_CONNECT_CONF, none) != 0)
        return 1;
    printf("  client   connected\n");
    if (send_data(self, connection, line, none) != 0 || expect(self, SCPPT_N_DATA_IND, line) != 0)
        return 1;
    printf("  client   the data came back; disconnecting\n");
    return send_bare(self, connection, SCPPT_N_DISCONNECT_REQ) != 0;
}

int main(int argc, char** argv) {
    struct application self;
    u32 nodes = 0;
    u32 point_code = 0;
    if (start(argc, argv, &self) == 0) {
        if (argc == 4 && strcmp(argv[1], "serve") == 0) return serve(self);
        if (argc == 6 && strcmp(argv[1], "call") == 0 && strtonum(&nodes, argv[4]) &&
            strtonum(&point_code, argv[5]))
            return await_configuration(self, nodes) != 0 || call(self, point_code) != 0;
    }
    fprintf(stderr, "usage: connection_example serve MODULE SCCP\n"
                    "       connection_example call MODULE SCCP NODES POINT_CODE\n");
    return 2;
}
