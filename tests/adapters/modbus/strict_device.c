/* A flow computer on libmodbus, so that the adapter meets a server that is not its client's twin.
   It prints its port. Each argument turns on a habit of real devices. When stdin ends it prints its registers. */
#include <arpa/inet.h>
#include <math.h>
#include <modbus/modbus.h>
#include <stdio.h>
#include <string.h>
#include <sys/select.h>
#include <unistd.h>

enum { INPUTS = 10, RESULT = 40, START = 50, READY = 51, MODE = 52, PASSWORD = 53, SIZE = 60, SECRET = 4711 };
static uint16_t *registers;
static int unlocked, starts, stuck;
static char **habits;

static int has(const char *habit) {
    for (char **word = habits; *word; word++)
        if (!strcmp(*word, habit)) return 1;
    return 0;
}

static double get(int address) {
    uint32_t bits = (uint32_t)registers[address] << 16 | registers[address + 1];
    float value;
    memcpy(&value, &bits, 4);
    return value;
}

static void set(int address, float value) {
    uint32_t bits;
    memcpy(&bits, &value, 4);
    registers[address] = bits >> 16, registers[address + 1] = bits;
}

static void calculate(void) {
    double rho = get(INPUTS), t = get(INPUTS + 2), p = get(INPUTS + 4), beta = 613.97226 / rho / rho;
    double gamma = 1e-3 * exp(-1.62080 + 0.00021592 * t + (0.87096e6 + 4.2092e3 * t) / rho / rho);
    set(RESULT, rho * exp(-beta * (t - 15) * (1 + 0.8 * beta * (t - 15))) / (1 - gamma * p) + 0.03 * has("wrong"));
    registers[READY] = 1;
}

static void written(int address) {
    if (address == PASSWORD) unlocked = registers[PASSWORD] == SECRET, registers[PASSWORD] = 0;
    if (address == START) registers[READY] = 0;
    if (address == START && registers[START]) starts++, calculate();
    stuck = has("stuck") && starts > 20;
}

static void serve(modbus_t *link, modbus_mapping_t *map, const uint8_t *query, int length) {
    const uint8_t *request = query + modbus_get_header_length(link);
    int address = request[1] << 8 | request[2], count = request[0] == 6 ? 1 : request[4], writes = request[0] > 4;
    int exception = 0;
    if (!writes && address == START && has("write-only")) exception = 2;
    if (!writes && address == PASSWORD && has("hidden")) exception = 2;
    if (writes && address != PASSWORD && has("password") && !unlocked) exception = 4;
    if (writes && count > 2 && has("short")) exception = 3;
    if (stuck && address == INPUTS) exception = 6;
    if (exception) {
        modbus_reply_exception(link, query, exception);
        return;
    }
    if (request[0] == 16 && has("acknowledge")) {
        modbus_reply_exception(link, query, 5);
        for (int place = 0; place < count; place++)
            registers[address + place] = request[6 + 2 * place] << 8 | request[7 + 2 * place];
    } else {
        modbus_reply(link, query, length, map);
    }
    if (writes) written(address);
}

int main(int count, char **arguments) {
    habits = arguments + (count > 0);
    modbus_t *link = modbus_new_tcp("127.0.0.1", 0);
    modbus_mapping_t *map = modbus_mapping_new(0, 0, SIZE, 0);
    registers = map->tab_registers;
    set(INPUTS, 861.5), set(INPUTS + 2, 12.5), set(INPUTS + 4, 1.25);
    int listener = modbus_tcp_listen(link, 1), client = -1;
    struct sockaddr_in own;
    socklen_t size = sizeof own;
    getsockname(listener, (struct sockaddr *)&own, &size);
    printf("%d\n", ntohs(own.sin_port)), fflush(stdout);
    for (;;) {
        int watched = client < 0 ? listener : client;
        fd_set ready;
        FD_ZERO(&ready); FD_SET(0, &ready); FD_SET(watched, &ready);
        select(watched + 1, &ready, NULL, NULL, NULL);
        uint8_t query[MODBUS_TCP_MAX_ADU_LENGTH];
        int length;
        if (!FD_ISSET(watched, &ready)) break;
        if (client < 0) client = modbus_tcp_accept(link, &listener);
        else if ((length = modbus_receive(link, query)) > 0) serve(link, map, query, length);
        else close(client), client = -1;
    }
    printf("%g %g %g %d %d %d\n", get(INPUTS), get(INPUTS + 2), get(INPUTS + 4), registers[START], registers[MODE], unlocked);
    return 0;
}
