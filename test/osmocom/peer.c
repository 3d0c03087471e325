#include "peer.h"

#include <stdio.h>
#include <string.h>

#include <osmocom/core/application.h>
#include <osmocom/core/fsm.h>
#include <osmocom/core/logging.h>
#include <osmocom/sigtran/mtp_sap.h>
#include <osmocom/sigtran/osmo_ss7.h>
#include <osmocom/sigtran/sccp_helpers.h>

enum { own_pc = 200, far_pc = 100, own_ssn = 6, far_ssn = 8 };

static peer_listener* listener;
static void* listener_context;
static struct osmo_ss7_instance* ss7;
static struct osmo_sccp_user* user;
static struct osmo_sccp_addr own_address;
static struct osmo_sccp_addr far_address;

/* Replaces the library's own function, which would look for a link. */
int osmo_ss7_user_mtp_xfer_req(struct osmo_ss7_instance* instance,
                               struct osmo_mtp_prim* primitive) {
    (void)instance;
    struct msgb* buffer = primitive->oph.msg;
    listener(listener_context, peer_message, 0, msgb_l2(buffer), msgb_l2len(buffer));
    msgb_free(buffer);
    return 0;
}

static int handle_primitive(struct osmo_prim_hdr* header, void* context) {
    (void)context;
    const struct osmo_scu_prim* primitive = (struct osmo_scu_prim*)header;
    const uint8_t* data = msgb_l2(header->msg);
    const size_t size = data != NULL ? msgb_l2len(header->msg) : 0;
    switch (header->primitive) {
    case OSMO_SCU_PRIM_N_UNITDATA: listener(listener_context, peer_unitdata, 0, data, size); break;
    case OSMO_SCU_PRIM_N_CONNECT:
        listener(listener_context,
                 header->operation == PRIM_OP_CONFIRM ? peer_confirm : peer_connect,
                 primitive->u.connect.conn_id, data, size);
        break;
    case OSMO_SCU_PRIM_N_DATA:
        listener(listener_context, peer_data, primitive->u.data.conn_id, data, size);
        break;
    case OSMO_SCU_PRIM_N_DISCONNECT:
        listener(listener_context, peer_disconnect, primitive->u.disconnect.conn_id, data, size);
        break;
    default: break;
    }
    msgb_free(header->msg);
    return 0;
}

void peer_listen(peer_listener* given, void* context) {
    static const struct log_info no_categories;
    listener = given;
    listener_context = context;
    if (ss7 != NULL) return;
    log_init(&no_categories, NULL);
    osmo_ss7_init();
    ss7 = osmo_ss7_instance_find_or_create(NULL, 0);
    ss7->cfg.primary_pc = own_pc;
    /* The library sends nothing without a route. */
    osmo_ss7_as_find_or_create(ss7, "unused", OSMO_SS7_ASP_PROT_M3UA);
    osmo_ss7_route_create(ss7->rtable_system, 0, 0, "unused");
    user = osmo_sccp_user_bind(osmo_sccp_instance_create(ss7, NULL), "user", handle_primitive,
                               own_ssn);
    osmo_sccp_make_addr_pc_ssn(&own_address, own_pc, own_ssn);
    osmo_sccp_make_addr_pc_ssn(&far_address, far_pc, far_ssn);
}

void peer_receive(const uint8_t* message, size_t size) {
    struct msgb* buffer =
        msgb_alloc((uint16_t)(sizeof(struct osmo_mtp_prim) + size), "from the network");
    struct osmo_mtp_prim* primitive = (struct osmo_mtp_prim*)msgb_put(buffer, sizeof *primitive);
    osmo_prim_init(&primitive->oph, MTP_SAP_USER, OSMO_MTP_PRIM_TRANSFER, PRIM_OP_INDICATION,
                   buffer);
    primitive->u.transfer =
        (struct osmo_mtp_transfer_param){.opc = far_pc, .dpc = own_pc, .sio = 0x83};
    buffer->l2h = memcpy(msgb_put(buffer, (unsigned)size), message, size);
    osmo_ss7_mtp_to_user(ss7, primitive);
}

static struct osmo_sccp_addr with_gt(struct osmo_sccp_addr address, const char* digits) {
    address.presence |= OSMO_SCCP_ADDR_T_GT;
    address.gt = (struct osmo_sccp_gt){.gti = OSMO_SCCP_GTI_TT_NPL_ENC_NAI,
                                       .npi = OSMO_SCCP_NPI_E164_ISDN,
                                       .nai = OSMO_SCCP_NAI_INTL};
    memcpy(address.gt.digits, digits, strnlen(digits, sizeof address.gt.digits - 1));
    return address;
}

void peer_send_unitdata(const char* called, const char* calling, const uint8_t* data, size_t size) {
    const struct osmo_sccp_addr from = with_gt(own_address, calling);
    const struct osmo_sccp_addr to = with_gt(far_address, called);
    osmo_sccp_tx_unitdata(user, &from, &to, data, (unsigned)size);
}

void peer_send_connect(uint32_t connection, const uint8_t* data, size_t size) {
    osmo_sccp_tx_conn_req(user, connection, &own_address, &far_address, data, (unsigned)size);
}

void peer_send_accept(uint32_t connection, const uint8_t* data, size_t size) {
    osmo_sccp_tx_conn_resp(user, connection, &own_address, data, (unsigned)size);
}

void peer_send_data(uint32_t connection, const uint8_t* data, size_t size) {
    osmo_sccp_tx_data(user, connection, data, (unsigned)size);
}

/* osmo_sccp_tx_disconn takes no data. */
void peer_send_disconnect(uint32_t connection, const uint8_t* data, size_t size) {
    struct msgb* message = msgb_alloc(1024, "N-DISCONNECT");
    struct osmo_scu_prim* primitive = (struct osmo_scu_prim*)msgb_put(message, sizeof *primitive);
    osmo_prim_init(&primitive->oph, SCCP_SAP_USER, OSMO_SCU_PRIM_N_DISCONNECT, PRIM_OP_REQUEST,
                   message);
    primitive->u.disconnect.originator = OSMO_SCCP_ORIG_NS_USER;
    primitive->u.disconnect.conn_id = connection;
    message->l2h = message->tail;
    for (size_t i = 0; i < size; ++i)
        msgb_put_u8(message, data[i]);
    osmo_sccp_user_sap_down(user, &primitive->oph);
}
