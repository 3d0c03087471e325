/* A connectionless SCCP application, as a server or a client. It needs only inc/ and -lgctlib.
 *
 *   unitdata_example serve MODULE SCCP
 *       Sends every N-UNITDATA back to its sender.
 *   unitdata_example ask MODULE SCCP NODES OWN_TITLE TITLE UNROUTABLE_TITLE
 *       Waits until s7_mgt -i has reported NODES times. Then it sends a TCAP message to each title,
 *       and checks that the first comes back as N-UNITDATA and the second as N-NOTICE.
 *
 * MODULE is its own module id, and SCCP that of its SCCP task. Titles are E.164 numbers.
 */
#include "digpack.h"
#include "example.h"

enum { SSN_HLR = 6, SSN_MSC = 8, MAX_DIGITS = 15, ADDRESS_HEAD = 5 };

/* TCAP Begin, with a MAP sendRoutingInfoForSM: what an SMS centre asks of an HLR. */
/* clang-format off */
static const u8 tcap_begin[] = {
    0x62, 0x47,                                                 /* Begin */
    0x48, 0x04, 0x00, 0x00, 0x00, 0x01,                         /* transaction 1 */
    0x6b, 0x1e, 0x28, 0x1c, 0x06, 0x07, 0x00, 0x11, 0x86, 0x05, 0x01, 0x01, 0x01, /* dialogue */
    0xa0, 0x11, 0x60, 0x0f, 0x80, 0x02, 0x07, 0x80,
    0xa1, 0x09, 0x06, 0x07, 0x04, 0x00, 0x00, 0x01, 0x00, 0x14, 0x03, /* shortMsgGateway v3 */
    0x6c, 0x1f, 0xa1, 0x1d, 0x02, 0x01, 0x01, 0x02, 0x01, 0x2d, /* invoke 1, operation 45 */
    0x30, 0x15,
    0x80, 0x07, 0x91, 0x44, 0x77, 0x00, 0x09, 0x10, 0x32,       /* subscriber 447700900123 */
    0x81, 0x01, 0xff,                                           /* priority */
    0x82, 0x07, 0x91, 0x44, 0x77, 0x00, 0x09, 0x00, 0x10,       /* SMS centre 447700900001 */
};
/* clang-format on */

/* N-UNITDATA request. Gives 0 on success. */
static int send_unitdata(struct application self, struct octets called, struct octets calling,
                         struct octets data) {
    static const u8 return_on_error = SCPRO_RETURN_ON_ERR;
    const struct octets option = {&return_on_error, 1};
    if (called.at == NULL || calling.at == NULL || data.at == NULL ||
        (called.length | calling.length | data.length) > 255)
        return -1;

    u8 primitive[1 + 4 * (2 + 255)] = {SCPPT_N_UNITDATA_REQ};
    u8* at = put_parameter(primitive + 1, SCPPN_RET_OPT, option);
    at = put_parameter(at, SCPPN_CALLED_ADDR, called);
    at = put_parameter(at, SCPPN_CALLING_ADDR, calling);
    return send_primitive(self, 0, primitive, put_parameter(at, SCPPN_USER_DATA, data));
}

static int serve(struct application self) {
    MSG* m = NULL;
    while ((m = receive(self, SCP_MSG_RX_IND)) != NULL) {
        if (m->len > 0 && get_param(m)[0] == SCPPT_N_UNITDATA_IND) {
            const struct octets data = parameter(m, SCPPN_USER_DATA);
            printf("  server   N-UNITDATA of %zu octets arrived; sending it back\n", data.length);
            if (send_unitdata(self, parameter(m, SCPPN_CALLING_ADDR),
                              parameter(m, SCPPN_CALLED_ADDR), data) != 0)
                printf("  server   could not send it\n");
        }
        relm(&m->hdr);
    }
    return 0;
}

/* An ITU address that is routed on an international E.164 GT. Empty if `number` is not valid. */
static struct octets make_address(u8* buffer, const char* number, u8 ssn) {
    const size_t count = strlen(number);
    struct octets address = {NULL, 0};
    if (count == 0 || count > MAX_DIGITS || strspn(number, "0123456789") != count) return address;
    buffer[0] = 0x12; /* an SSN, and a GT with TT, NP and NAI */
    buffer[1] = ssn;
    buffer[2] = 0;                            /* translation type */
    buffer[3] = count % 2 == 1 ? 0x11 : 0x12; /* E.164, and an odd or even count */
    buffer[4] = 4;                            /* international */
    buffer[ADDRESS_HEAD + (count - 1) / 2] = 0;
    for (size_t i = 0; i < count; ++i) {
        const u8 digit = (u8)(number[i] - '0');
        pack_digits(buffer + ADDRESS_HEAD, (u16)i, &digit, 1);
    }
    address.at = buffer;
    address.length = ADDRESS_HEAD + (count + 1) / 2;
    return address;
}

/* Gives 0 if the TCAP message comes back whole, in the expected primitive. */
static int exchange(struct application self, const char* own_gt, const char* gt, u8 expected) {
    u8 called[ADDRESS_HEAD + MAX_DIGITS / 2 + 1];
    u8 calling[sizeof called];
    const struct octets sent = {tcap_begin, sizeof tcap_begin};
    printf("\n  client   N-UNITDATA to %s: TCAP Begin, sendRoutingInfoForSM, %zu octets\n", gt,
           sent.length);
    if (send_unitdata(self, make_address(called, gt, SSN_HLR),
                      make_address(calling, own_gt, SSN_MSC), sent) != 0) {
        printf("  client   could not send: is each title 1 to 15 digits, and the SCCP module "
               "declared?\n");
        return -1;
    }

    MSG* m = receive(self, SCP_MSG_RX_IND);
    if (m == NULL) return -1;
    const u8 primitive = m->len > 0 ? get_param(m)[0] : 0;
    const struct octets data = parameter(m, SCPPN_USER_DATA);
    const struct octets reason = parameter(m, SCPPN_REASON_FOR_RET);
    const int intact = data.length == sent.length && memcmp(data.at, sent.at, sent.length) == 0;
    if (primitive == SCPPT_N_NOTICE_IND && reason.length == 1)
        printf("  client   N-NOTICE with cause %u", reason.at[0]);
    else
        printf("  client   N-UNITDATA");
    printf(" arrived; its %zu octets %s those sent\n", data.length, intact ? "are" : "DIFFER from");
    relm(&m->hdr);
    return intact && primitive == expected ? 0 : -1;
}

static int ask(struct application self, u32 nodes, char** gts) {
    if (await_configuration(self, nodes) != 0) return 1;
    return exchange(self, gts[0], gts[1], SCPPT_N_UNITDATA_IND) != 0 ||
           exchange(self, gts[0], gts[2], SCPPT_N_NOTICE_IND) != 0;
}

int main(int argc, char** argv) {
    struct application self;
    u32 nodes = 0;
    if (start(argc, argv, &self) == 0) {
        if (argc == 4 && strcmp(argv[1], "serve") == 0) return serve(self);
        if (argc == 8 && strcmp(argv[1], "ask") == 0 && strtonum(&nodes, argv[4]))
            return ask(self, nodes, argv + 5);
    }
    fprintf(stderr,
            "usage: unitdata_example serve MODULE SCCP\n"
            "       unitdata_example ask MODULE SCCP NODES OWN_TITLE TITLE UNROUTABLE_TITLE\n");
    return 2;
}
