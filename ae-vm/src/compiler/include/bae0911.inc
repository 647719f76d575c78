
' Values for scic, bauddiv and lcdc.
#define _SERIAL_CLOSE 0
#define _N81_PARITY 1
#define _9600_BAUDS 130
#define _LCD_CLOSE 0
#define _LCD_FOUR_LINES 1

' The user registers by their BAE0910 file names.
#define usera user_bytes[0]
#define userb user_bytes[1]
#define userc user_bytes[2]
#define userd user_bytes[3]
#define usere user_bytes[4]
#define userf user_bytes[5]
#define userg user_bytes[6]
#define userh user_bytes[7]
#define useri user_words[0]
#define userj user_words[1]
#define userk user_words[2]
#define userl user_words[3]
#define userm user_dw[0]
#define usern user_dw[1]
#define usero user_dw[2]
#define userp user_dw[3]
