module.exports = require("layerio");
