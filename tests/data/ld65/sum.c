unsigned char total;
unsigned char round;

void add(void) {
    total += round;
}

void main(void) {
    total = 0;
    for (round = 1; round != 4; ++round) {
        add();
    }
}
