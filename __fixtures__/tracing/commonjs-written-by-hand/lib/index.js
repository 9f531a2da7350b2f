const { add } = require('./math');
module.exports = { add, old: require('./old'), heavy: require('./heavy').heavy };
